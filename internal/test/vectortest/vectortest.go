// Package vectortest gives tests the vectors of fixtures/signatures.json, which
// were computed with Python and with OpenSSL.
package vectortest

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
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

// All finds the file from any package's folder.
func All(t testing.TB) []Vector {
	t.Helper()
	path := filepath.Join("fixtures", "signatures.json")
	data, err := os.ReadFile(path)
	for up := 0; os.IsNotExist(err) && up < 5; up++ {
		path = filepath.Join("..", path)
		data, err = os.ReadFile(path)
	}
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
