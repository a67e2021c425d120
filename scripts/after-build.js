// Build steps that need the compiled source.
