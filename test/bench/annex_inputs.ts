import { writeFileSync } from "node:fs";
import { join } from "@std/path";
import { TestRepo } from "../support/annex_repo.ts";

const fileName = (at) => `d${Math.floor(at / 100)}/file ${at}.txt`;

/** The fields of the file with this number. */
export const fieldsOf = (at) => ({ year: [`${2000 + at % 25}`], tag: [`t${at % 7}`], author: [`Author ${at % 101}`] });

/** A repository that `program` initialised, with small files, 100 a folder, that are not added yet. */
export function unaddedRepository(folder, name, program, count) {
  const repo = TestRepo.plain(folder, name);
  repo.git("config", "gc.auto", "0");
  repo.must(program, "init", name);
  repo.write(
    Object.fromEntries(Array.from({ length: count }, (_, at) => [fileName(at), `the content of file ${at}\n`])),
  );
  return repo;
}

/** A file of `metadata --batch` requests that give each file its three fields. */
export function writeRequests(folder, count) {
  const path = join(folder, `requests-${count}`);
  const line = (_, at) => `${JSON.stringify({ file: fileName(at), fields: fieldsOf(at) })}\n`;
  writeFileSync(path, Array.from({ length: count }, line).join(""));
  return path;
}

/** The words of the queries, and how many of `count` files each must list. */
export function queries(count) {
  const numbers = Array.from({ length: count }, (_, at) => fieldsOf(at));
  return {
    byMetadata: ["find", "--metadata", "year>2010", "--metadata", "tag=t3"],
    byMetadataCount: numbers.filter(({ year, tag }) => year[0] > 2010 && tag[0] === "t3").length,
    byCopies: ["find", "--not", "--copies=2"],
    view: ["view", "year=*", "tag=*"],
    oneFile: ["metadata", "-g", "year", fileName(count >> 1)],
  };
}
