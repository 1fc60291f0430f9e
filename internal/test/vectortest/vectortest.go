// Package vectortest gives tests the vectors of fixtures/signatures.json, which
// were computed with Python and with OpenSSL.
package vectortest

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"paysandbox/internal/test/need"
)

// Vector is a message with its right signature.
type Vector struct {
	Name, Kind, Algorithm, Encoding string
	Key, Signed, Signature          string
	Message                         struct {
		Method, URL, Body string
		Status            int
		Headers           map[string]string
	}
}

// All returns every vector.
func All(t testing.TB) []Vector {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(need.Root(t), "fixtures", "signatures.json"))
	var file struct{ Vectors []Vector }
	if err == nil {
		err = json.Unmarshal(data, &file)
	}
	if err != nil || len(file.Vectors) == 0 {
		t.Fatalf("no signature vectors: %v", err)
	}
	return file.Vectors
}

// Named returns one vector.
func Named(t testing.TB, name string) Vector {
	t.Helper()
	for _, v := range All(t) {
		if v.Name == name {
			return v
		}
	}
	t.Fatalf("there is no signature vector %s", name)
	return Vector{}
}
