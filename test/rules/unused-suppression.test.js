import { ruleTests } from "../support/lint.js";

const RULE = "unused-suppression";

ruleTests(RULE, "portable SQL", {
  valid: [
    "-- sqllint-disable-next-line cartesian-product\nSELECT * FROM a, b",
    "-- sqllint-disable-next-line large-offset -- the rule is off here\nSELECT 1",
  ],
  invalid: [
    "«-- sqllint-disable-next-line»\nSELECT 1",
    ["SELECT * FROM a, b «/* sqllint-disable-line cartesian-product, unused-join */»", /no unused-join finding/],
    "«-- sqllint-disable no-such-rule»\nSELECT 1",
  ],
});
