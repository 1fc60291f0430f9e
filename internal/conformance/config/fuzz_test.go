package config

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Loading only reads: no hook of the file is run.
func FuzzLoad(f *testing.F) {
	example, err := os.ReadFile("../../../examples/php-shop/conformance.yaml")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(regexp.MustCompile(`(?m)^\s*#.*\n`).ReplaceAllString(string(example), ""))
	f.Add(mustStarter(f, ""))
	f.Add(mustStarter(f, "woocommerce"))
	f.Add("hooks: {read: [{get: '/{{id|x}}${A:-b}', extract: {status: {regex: '('}}}]}\naccount: {lacent: {secret: '${A}'}}")
	path := filepath.Join(f.TempDir(), Name)
	f.Fuzz(func(t *testing.T, file string) {
		if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := Load(path, func(name string) (string, bool) { return "http://shop.test", len(name) > 1 })
		if err != nil && !strings.Contains(err.Error(), Name) {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
