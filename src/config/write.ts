import { Document, isScalar, visit } from "yaml";
import type { Config } from "../schema/config.ts";

/** Reading the result gives the same config, and so the same graphs and numbers. */
export function configToYaml(config: Config): string {
  const document = new Document(config, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list): void {
      list.flow = list.items.every((item) => isScalar(item) && typeof item.value === "number");
    },
  });
  return document.toString({ lineWidth: 0, blockQuote: false, flowCollectionPadding: false });
}
