import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { load } from "../../../src/packages/io/index.js";
import { needsSharedData, sharedData } from "../../support/needs.js";
import { refuses, z } from "./support.js";

const folder = (kind) => join(sharedData, "matrix-market-format", kind);
const namesIn = (kind) => readdirSync(folder(kind)).map((name) => name.replace(".mtx", ""));
const read = (kind, name) => load(join(folder(kind), `${name}.mtx`)).toArray();
const grid = (text) => text.split(";").map((row) => row.trim().split(" ").map(Number));

const eye3 = grid("1 0 0; 0 1 0; 0 0 1");
const nist = grid("1 0 0 6 0; 0 10.5 0 0 0; 0 0 0.015 0 0; 0 250.5 0 -280 33.32; 0 0 0 0 12");

const MEANINGS = {
  eye3,
  eye3_pattern: eye3,
  eye3_complex: eye3.map((row) => row.map((x) => z(x, 0))),
  "2col_array": grid("10 20; 11 21; 12 22"),
  row_3by4: grid("1 2 3 4; 0 0 0 0; 0 0 0 0"),
  nist_ex1: nist,
  nist_ex1_freeformat: nist,
  overflow_value_gt_int32: grid("0 0 0; 0 8589934592 0; 0 0 0"),
  permissive_banner_leading_spaces_eye3: eye3,
  permissive_banner_one_percent_eye3: eye3,
  windows_lineendings_nist_ex1_more_freeformat: nist,
  vector_array: grid("101; 202; 0; 404"),
};

const FAULTS = {
  invalid_bad_banner: "line 1: the file must start with a banner",
  invalid_bad_format: "line 1: the banner's format",
  invalid_bad_field: "line 1: the banner's field",
  invalid_bad_symmetry: "line 1: the banner's symmetry",
  invalid_bad_value: "line 3: the value must be a number",
  invalid_dimensions_out_of_range_1: "line 3: the number of rows",
  invalid_dimensions_out_of_range_3: "line 3: the number of entries",
  invalid_indices_out_of_range_1: "line 5: the row .*5000",
  invalid_indices_out_of_range_3: "line 5: the row .*start at 1",
  invalid_indices_out_of_range_6: "line 6: the column .*-2",
  invalid_matrix_coord_too_long: "line 7: there are more entries than the 3",
  invalid_truncated_header_1: "line 2: the file ends before its size line",
  invalid_truncated_line_1: "line 2: 12 entries .*truncated",
  invalid_truncated_lines: "line 2: 12 entries .*truncated",
  overflow_dim_gt_int64: "line 2: the number of rows",
  overflow_value_gt_float64: "line 4: .*too large for a double",
  overflow_value_gt_int64: "line 6: .*overflows 64 bits",
};

describe("the Matrix Market samples", needsSharedData(), () => {
  for (const kind of ["valid", "permissive"]) {
    test(`${kind} files are read`, () => {
      for (const name of namesIn(kind).filter((name) => !name.endsWith("_general"))) {
        assert.deepEqual(read(kind, name), MEANINGS[name] ?? read(kind, `${name}_general`), name);
      }
    });
  }

  for (const kind of ["invalid", "out-of-range"]) {
    test(`${kind} files are refused with the line and the cause`, () => {
      for (const name of namesIn(kind))
        refuses(() => read(kind, name), "parse", RegExp(`${name}.mtx, ${FAULTS[name]}`));
    });
  }
});
