import { counted } from "../../text/numbers.ts";
import { keyLocations, keyUrls } from "../logs/key_logs.ts";
import { repositoryJson, repositoryLine, repositoryList, trustOf, WEB_UUID } from "../logs/repositories.ts";
import { compileFormat, keyVariables } from "../query/format.ts";
import { forEachItem } from "../select/each.ts";
import { subjectOf } from "../select/item.ts";
import type { Context } from "./subcommand.ts";

/** `annex whereis [PATH...]`. It fails for content that has no copy in a repository that is at least semitrusted. */
export function whereis(context: Context): Promise<void> {
  const { repo, args, report } = context;
  const template = args.value("format");
  const format = template === undefined ? undefined : compileFormat(template);
  const [namesUuid, namesUrl] = ["uuid", "url"]
    .map((variable) => new RegExp(`\\$\\{(escaped_)?${variable}[;}]`).test(template ?? ""));
  return forEachItem(context, ["location", "urls"], (item) => {
    const all = keyLocations(repo, item.key);
    const untrusted = all.filter((uuid) => trustOf(repo, uuid) === "untrusted");
    const counting = all.filter((uuid) => !untrusted.includes(uuid));
    const urls = all.includes(WEB_UUID) ? keyUrls(repo, item.key).filter((url) => !url.startsWith(":")) : [];
    if (format && !report.isJson) {
      const variables = { ...keyVariables(item.key), file: item.file ?? "" };
      for (const uuid of namesUuid ? all : [""]) {
        for (const url of namesUrl ? urls : [""]) report.text(format({ ...variables, uuid, url }));
      }
      if (counting.length === 0) report.failures++;
      return;
    }
    const list = (uuids: string[]) => repositoryList(uuids.map((uuid) => repositoryLine(repo, uuid)));
    const json = (uuid: string) => {
      const { description, here } = repositoryJson(repo, uuid);
      return { description, here, urls: uuid === WEB_UUID ? urls : [], uuid };
    };
    report.result(subjectOf(item), {
      success: counting.length > 0,
      note: counted(counting.length, "copy", "copies"),
      details: [
        list(counting),
        untrusted.length > 0 ? `The following untrusted locations may also have copies:\n${list(untrusted)}` : "",
        urls.map((url) => `web: ${url}\n`).join(""),
      ].filter(Boolean),
      json: { untrusted: untrusted.map(json), whereis: counting.map(json) },
    });
  });
}
