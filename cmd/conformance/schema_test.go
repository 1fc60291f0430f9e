package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"paysandbox/internal/conformance/config"
	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sandbox"
	sandboxconfig "paysandbox/internal/sandbox/config"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// validator gives a function that holds a YAML text to a schema.
func validator(t *testing.T, schema []byte) func(text []byte) error {
	t.Helper()
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("schema.json", must(jsonschema.UnmarshalJSON(bytes.NewReader(schema)))); err != nil {
		t.Fatal(err)
	}
	compiled := must(compiler.Compile("schema.json"))
	return func(text []byte) error {
		data := must(must(userfile.Parse("file.yaml", text)).JSON(reflect.TypeFor[any]()))
		return compiled.Validate(must(jsonschema.UnmarshalJSON(bytes.NewReader(data))))
	}
}

func TestThePublishedSchemasAreFresh(t *testing.T) {
	for name, want := range map[string][]byte{config.SchemaName: must(schema()), "sandbox.schema.json": must(sandbox.ConfigSchema())} {
		published := must(os.ReadFile("../../docs/" + name))
		if !bytes.Equal(bytes.ReplaceAll(published, []byte("\r\n"), []byte("\n")), want) {
			t.Errorf("docs/%s is stale; run `make docs`", name)
		}
	}
}

func TestTheSchemaDescribesEveryKey(t *testing.T) {
	type object struct {
		Properties  map[string]struct{ Description string }
		Definitions map[string]object
	}
	var root object
	if err := json.Unmarshal(must(config.Schema(reflect.TypeFor[any]())), &root); err != nil {
		t.Fatal(err)
	}
	root.Definitions["document"] = object{Properties: root.Properties}
	for name, definition := range root.Definitions {
		for key, property := range definition.Properties {
			if property.Description == "" {
				t.Errorf("describe %s.%s in internal/conformance/config/schema.go, and run `make docs`", name, key)
			}
		}
	}
}

func TestTheSchemaAgreesWithTheReader(t *testing.T) {
	validate := validator(t, must(schema()))
	for _, pattern := range []string{"examples/*/conformance.yaml", "internal/conformance/config/*.yaml", "internal/conformance/config/presets/*"} {
		files := must(filepath.Glob("../../" + pattern))
		if len(files) == 0 {
			t.Errorf("nothing matches %s", pattern)
		}
		for _, file := range files {
			if err := validate(must(os.ReadFile(file))); err != nil {
				t.Errorf("%s: %v", file, err)
			}
		}
	}
	for text, valid := range map[string]bool{
		"shop: {providers: inbank, allowPublic: yes}\nrun: {concurrency: '4', timeout: 3s}": true,
		"hooks: {refund: {post: /refund, form: {zip: 1234}}}\nsessions:":                    true,
		"amounts: {default: 19.99}\nstatuses: {open: pending}":                              true,

		"shop: {provider: inbank}":       false,
		"shop: {providers: [paypal]}":    false,
		"statuses: {pending: open}":      false,
		"run: {concurrency: many}":       false,
		"hooks: {refund: [{goto: /x}]}":  false,
		"hooks: {refund: [{run: grep}]}": false,
	} {
		path := filepath.Join(t.TempDir(), config.Name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, readErr := config.Load(path, os.LookupEnv)
		if schemaErr := validate([]byte(text)); (readErr == nil) != valid || (schemaErr == nil) != valid {
			t.Errorf("%q: the reader says %v, and the schema %v", text, readErr, schemaErr)
		}
	}
	if validate([]byte("account: {lacent: {secret: x}}")) != nil || validate([]byte("account: {lacent: {secrt: x}}")) == nil {
		t.Error("the schema does not know the account's keys")
	}
}

func TestTheSandboxsSchemaTakesEveryDefault(t *testing.T) {
	validate := validator(t, must(sandbox.ConfigSchema()))
	defaults := must(sandboxconfig.YAML(must(sandbox.PreviewAccounts(nil, 1))))
	if err := validate(defaults); err != nil {
		t.Error(err)
	}
	if validate([]byte(strings.Replace(string(defaults), "apiKey", "apikey", 1))) == nil {
		t.Error("a mistyped key passes")
	}
}
