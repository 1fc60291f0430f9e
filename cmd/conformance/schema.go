package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"paysandbox/internal/conformance/config"
	"paysandbox/internal/sandbox"
)

type schemaCmd struct{}

func (schemaCmd) Help() string { return "Example: conformance schema" }

func (schemaCmd) Run(c *console) error {
	text, err := schema()
	if err == nil {
		_, err = c.out.Write(text)
	}
	return err
}

func schema() ([]byte, error) {
	account, err := sandbox.AccountType()
	if err != nil {
		return nil, err
	}
	return config.Schema(account)
}

// writeConfig writes a new conformance.yaml, and beside it the schema that it
// points editors at, unless one is there.
func writeConfig(path string, text []byte) error {
	if err := config.WriteNew(path, append([]byte(config.SchemaComment), text...)); err != nil {
		return err
	}
	schemaPath := filepath.Join(filepath.Dir(path), config.SchemaName)
	if _, err := os.Lstat(schemaPath); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text, err := schema()
	if err != nil {
		return err
	}
	return config.WriteNew(schemaPath, text)
}
