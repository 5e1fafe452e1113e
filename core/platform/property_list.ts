import { escape } from "@std/html";

type Property = string | number | boolean | Property[] | { [key: string]: Property };

/** A value as a property list of macOS, after a comment if one is given. */
export function propertyList(value: Property, comment?: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
${comment ? `<!-- ${comment} -->\n` : ""}<plist version="1.0">${element(value)}</plist>
`;
}

function element(value: Property): string {
  if (typeof value === "string") return `<string>${escape(value)}</string>`;
  if (typeof value === "number") return `<integer>${value}</integer>`;
  if (typeof value === "boolean") return `<${value}/>`;
  if (Array.isArray(value)) return `<array>${value.map(element).join("")}</array>`;
  return `<dict>\n${Object.entries(value).map(([key, each]) => `<key>${key}</key>${element(each)}\n`).join("")}</dict>`;
}
