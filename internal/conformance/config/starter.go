package config

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
)

//go:embed starter.yaml presets/*.yaml
var starters embed.FS

// Presets lists the shop platforms for which there is a ready file.
func Presets() []string {
	files, _ := starters.ReadDir("presets") // the folder is embedded
	var names []string
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file.Name(), ".yaml"))
	}
	return names
}

// Starter gives a preset's file, or with no preset a commented one to begin with.
func Starter(preset string) ([]byte, error) {
	if preset == "" {
		return starters.ReadFile("starter.yaml")
	}
	if !slices.Contains(Presets(), preset) {
		return nil, fmt.Errorf("there is no preset %q; choose %s, or leave out --preset for a file to fit by hand",
			preset, strings.Join(Presets(), " or "))
	}
	return starters.ReadFile("presets/" + preset + ".yaml")
}

// WriteNew writes a file that is not there yet. It never replaces one.
func WriteNew(path string, text []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s is there already, and was left as it is; name another file, as in conformance init new.yaml", path)
	} else if err != nil {
		return err
	}
	_, err = file.Write(text)
	if err := errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
