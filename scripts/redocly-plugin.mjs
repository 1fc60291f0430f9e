// In OpenAPI 3.0.3, nullable does not add null to an enum. Redocly has no rule for that.
const nullableEnumListsNull = () => ({
  Schema(schema, { report }) {
    if (schema.nullable && schema.enum && !schema.enum.includes(null)) {
      report({ message: "A nullable enum must list null." });
    }
  },
});

export default () => ({ id: "local", rules: { oas3: { "nullable-enum-lists-null": nullableEnumListsNull } } });
