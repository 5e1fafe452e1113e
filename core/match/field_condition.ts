import { UserError } from "../cli/errors.ts";
import type { Matcher } from "./expression.ts";
import { compileGlob } from "./glob.ts";

/** A test of the values of one field. */
export interface FieldCondition {
  field: string;
  accepts: Matcher<string>;
}

const NUMBER = /^\s*-?(\d+(\.\d+)?(e[-+]?\d+)?|0x[\da-f]+)\s*$/i;

/** Reads `FIELD=GLOB`, or a comparison with `<`, `<=`, `>` or `>=`: of numbers if both sides are, else of text. */
export function parseFieldCondition(text: string): FieldCondition {
  const [, field, operator, wanted] = /^([^=<>]+)(=|[<>]=?)(.*)$/s.exec(text) ?? [];
  if (!operator) throw new UserError("write FIELD=GLOB, or compare with <, <=, > or >=, in quotes");
  if (operator === "=") return { field, accepts: compileGlob(wanted, "any") };
  const isNumber = NUMBER.test(wanted);
  const holds = <T>(a: T, b: T) => a === b ? operator.length === 2 : operator[0] === "<" ? a < b : a > b;
  return {
    field,
    accepts: (value) => isNumber && NUMBER.test(value) ? holds(Number(value), Number(wanted)) : holds(value, wanted),
  };
}
