import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { messageOf } from "../../core/errors.js";
import { damaged } from "../format.js";

export function rootOf(text: string): XmlElement {
  try {
    return parseXml(text.trim(), { ignoreUndefinedEntities: true }).root as XmlElement;
  } catch (error) {
    throw damaged(`its XML is truncated or damaged (${messageOf(error).split("\n")[0]})`);
  }
}

/** The children of a name, in any namespace. */
export function childrenOf(parent: XmlElement | undefined, name: string): XmlElement[] {
  const elements = (parent?.children ?? []).filter((node) => node instanceof XmlElement);
  return elements.filter((element) => element.name.replace(/^\w+:/, "") === name);
}

/** Text as the value of an attribute. */
export function quoted(text: string): string {
  return `"${text.replace(/\p{Cc}/gu, " ").replace(/[<>&"]/g, (letter) => `&#${letter.charCodeAt(0)};`)}"`;
}
