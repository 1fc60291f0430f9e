# The rules of OpenAPI itself, with none of Redocly's advice on style.
extends: [spec]
telemetry: off
plugins: [./redocly-plugin.mjs]
rules:
  local/nullable-enum-lists-null: error
