/** How NumPy, SymPy, MATLAB, Mathematica and py-pde write things, and what to write here instead. */

type Hints = readonly (readonly [RegExp, string])[];

const DERIVATIVES = "Write derivatives as diff(e, x), diff(e, x[i], order) or laplace(e).";
const CHOICE = "Write if(a < b, value, otherwise), and nest it for more cases.";
const RANGE = "Write sum(j = 1..n, e) or prod(j = 1..n, e).";
const TABLE = "Name the table under pde.data, as in data: { f: { file: values.csv } }, and write f(x) or f(t).";

/** Letter case does not matter. */
const FUNCTIONS: Hints = [
  [/^ln$/, "Write log(e) for the natural logarithm."],
  [/^log(2|10)$/, "Write log(e)/log($1)."],
  [/^log1p$/, "Write log(1 + e)."],
  [/^expm1$/, "Write exp(e) - 1."],
  [/^(float_)?pow(er)?$/, "Write a^b."],
  [/^square$/, "Write e^2."],
  [/^(cbrt|cuberoot|nthroot)$/, "Write e^(1/3), or sign(e)*abs(e)^(1/3) where e may be negative."],
  [/^(fabs|absolute)$/, "Write abs(e)."],
  [/^(norm|hypot)$/, "Write sqrt(a^2 + b^2), or sqrt(sum(i, x[i]^2)) for the length of x."],
  [/^(dot|inner)$/, "Write sum(i, a[i]*b[i])."],
  [/^arctan$/, "Write atan(e)."],
  [/^a(rc)?tan2$/, "Write arg(x1 + 1j*x2) for the angle of the point (x1, x2)."],
  [/^a(rc)?sin$/, "Write atan(e/sqrt(1 - e^2))."],
  [/^a(rc)?cos$/, "Write pi/2 - atan(e/sqrt(1 - e^2))."],
  [/^a(rc)?sinh$/, "Write log(e + sqrt(e^2 + 1))."],
  [/^a(rc)?cosh$/, "Write log(e + sqrt(e^2 - 1))."],
  [/^a(rc)?tanh$/, "Write log((1 + e)/(1 - e))/2."],
  [/^cot(h?)$/, "Write 1/tan$1(e)."],
  [/^csc(h?)$/, "Write 1/sin$1(e)."],
  [/^sec$/, "Write 1/cos(e)."],
  [/^(sin|cos|tan)d$/, "Angles are in radians: write $1(pi*e/180)."],
  [/^sinc$/, "Write if(e == 0, 1, sin(e)/e); NumPy and MATLAB have pi*e in place of e."],
  [/^erfc$/, "Write 1 - erf(e)."],
  [/^(expit|(logistic)?sigmoid)$/, "Write 1/(1 + exp(-e))."],
  [/^(relu|ramp)$/, "Write max(e, 0)."],
  [/^ceil(ing)?$/, "Write -floor(-e)."],
  [/^(round|rint)$/, "Write floor(e + 0.5)."],
  [/^(fix|trunc|int)$/, "Write sign(e)*floor(abs(e)) to drop a fraction, or integral(e) for an integral."],
  [/^(rem(ainder)?|fmod)$/, "Write mod(a, b)."],
  [/^(sgn|signum)$/, "Write sign(e)."],
  [/^[af]?(min|max)(imum)?$/, "Write $1(a, b), or $1(j = 1..n, e)."],
  [/^(clip|clamp)$/, "Write min(max(e, lowest), highest)."],
  [/^(where|piecewise|which|select|ifelse|iif|ite|conditional)$/, CHOICE],
  [/^(h|step|unitstep|heavisidetheta|heavyside)$/, "Write heaviside(e) for the unit step."],
  [/^(boole|rect|unitbox|rectangularpulse)$/, "Write if(a < x and x < b, 1, 0)."],
  [/^(?:logical_)?(and|or)$/, "Write a < b $1 c < d."],
  [/^(dirac(delta)?|delta)$/, "Write a narrow Gaussian, exp(-(x/w)^2)/(w*sqrt(pi)); for indices, if(i == j, 1, 0)."],
  [/^kroneckerdelta$/, "Write if(i == j, 1, 0)."],
  [/^real$/, "Write re(e)."],
  [/^imag$/, "Write im(e)."],
  [/^conjugate$/, "Write conj(e)."],
  [/^(angle|phase)$/, "Write arg(e)."],
  [/^complex$/, "Write a + 1j*b."],
  [/^rational$/, "Write a/b."],
  [/^(n?integrate|quad(gk)?|trapz|trapezoid|simpson|mean)$/, "Write integral(e) for the integral over the domain."],
  [/^(symsum|summation|total|symprod|product)$/, RANGE],
  [/^(lap|laplacian|del2|δ)$/, "Write laplace(e)."],
  [/^gradient_squared$/, "Write sum(i, diff(e, x[i])^2)."],
  [/^div(ergence)?$/, "Write sum(i, diff(f[i], x[i])); for ∇·(k∇u), sum(i, diff(k*diff(u, x[i]), x[i]))."],
  [/^(d|d2?_?d?[xyz]+2?|grad(ient)?|derivative)$/, DERIVATIVES],
  [/^(interp(1d?|2d?)?|interpolation|spline|pchip|loadtxt|readmatrix|csvread|read_csv|import)$/, TABLE],
  [/^(ones|zeros)(_like)?$/, "Write a plain number for a constant."],
  [/^(randn?|random(real)?)$/, "There are no random numbers: write a sum of modes, or read values from pde.data."],
  [/^x$/, "Write x[1], x[2], ... or x1, x2, ..."],
  [/^u$/, "Write u without arguments."],
];

const NAMES: Hints = [
  [/^(I|J|im|1?i_?unit)$/, "The imaginary unit is 1j."],
  [/^[eE]$/, "Write exp(1), or exp(a) for e^a."],
  [/^(Pi|PI|M_PI)$/, "Write pi."],
  [/^([yzYZ]|x0|x_\d+)$/, "The coordinates are x1, x2, ... or x[1], x[2], ..."],
  [/^(oo|[iI]nf(inity)?)$/, "There is no infinity. For all of space, write domain: { type: unbounded }."],
  [/^([tT]rue|[fF]alse)$/, "Write 1 or 0. The last argument of if(a < b, value, otherwise) needs no condition."],
  [/^[dD][uU][dD]x$/, "Write diff(u, x)."],
  [/^time$/, "The time is t."],
];

/** Anywhere in a text that could not be read. */
const SYNTAX: Hints = [
  [
    /^[^()]*\.(csv|tsv|txt|dat|npy|mat|xlsx?)\s*$/i,
    `A file is no expression. ${TABLE} For a density, write initial: { samples: FILE }.`,
  ],
  [/\b(np|numpy|jnp|sp|sym|sympy|scipy|math|Math|torch|tf)\.(?=[A-Za-z])/, 'Leave out "$1.", as in sin(x) and pi.'],
  [/^\s*(lambda\b[^:]*:|@\([^)]*\))/, "Write the expression alone, in x and t."],
  [/(?<=[A-Za-z_)\]]\d*)\.([*/^])/, "Write $1 without the dot: every operation is pointwise."],
  [/\.(real|imag|conj\w*)\b/, "Write re(e), im(e) or conj(e)."],
  [/\.diff\(|\bD\[|\bDerivative[[(]|\\partial|\\nabla/, DERIVATIVES],
  [/\b(Sum|Product)[[(]|\b(sum|prod)\(.*(\bfor\b|:|,\s*\(\s*\w+\s*,[^()]*,)/, RANGE],
  [/\b(Piecewise|Which|If)[[(]|\sif\s.*\selse\s|\?.*:/, CHOICE],
  [/\bN?Integrate\[/, "Write integral(e) for the integral over the domain."],
  [/\b(Laplacian|Div|Grad)\[/, DERIVATIVES],
  [/&/, "Write and, as in 0 < x and x < 1."],
  [/\|\||\)\s*\|\s*\(/, "Write or, as in x < 0 or x > 1."],
  [/~=|<>/, "Write != for not equal."],
  [/[~!](?=\s*\()|\bnot\s+[^\s(]/, "Write not(a < b)."],
  [/%/, "Write mod(a, b)."],
  [/\/\//, "Write floor(a/b)."],
  [/\*\^/, "Write numbers like 1e-3."],
  [/(?<![\w.])([\d.]+)(?:i|\s*I|im)\b/, "Write $1j for an imaginary number, or $1*i for a product with an index."],
  [/\[\[\s*\w+\s*\]\]/, "An index takes single brackets, as in x[1]."],
  [/\\[A-Za-z]+/, "This looks like LaTeX. Write plain text, as in sin(pi*x)/2."],
];

function hintFrom(hints: Hints, text: string): { hint: string; offset: number } | undefined {
  for (const [pattern, hint] of hints) {
    const match = pattern.exec(text);
    if (match) return { hint: hint.replaceAll("$1", () => match[1]), offset: match.index };
  }
  return undefined;
}

export const hintForForeignFunction = (name: string): string | undefined =>
  hintFrom(FUNCTIONS, name.toLowerCase())?.hint;
export const hintForForeignName = (name: string): string | undefined => hintFrom(NAMES, name)?.hint;

/** The patterns are searched for in quadratic time at worst. */
const LONGEST_SEARCHED = 2000;

export function foreignSyntaxIn(text: string): { hint: string; offset: number } | undefined {
  return hintFrom(SYNTAX, text.slice(0, LONGEST_SEARCHED));
}
