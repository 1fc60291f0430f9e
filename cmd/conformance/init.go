package main

import (
	"context"
	"fmt"

	"paysandbox/internal/conformance/config"
)

type initCmd struct {
	File   string `arg:"" optional:"" default:"conformance.yaml" help:"The file to write. One that exists is left alone."`
	Preset string `xor:"source" placeholder:"NAME" help:"Write a ready file for a shop platform: ${presets}."`

	fromRecording
}

func (initCmd) Help() string { return "Example: conformance init --har purchase.har" }

func (i initCmd) Run(ctx context.Context, c *console) error {
	if err := i.check(); err != nil {
		return err
	}
	if i.HAR != "" {
		return i.write(ctx, c, i.File)
	}
	text, err := config.Starter(i.Preset)
	if err != nil {
		return err
	}
	if err := writeConfig(i.File, text); err != nil {
		return err
	}
	advice := "Fit it to your shop"
	if i.Preset != "" {
		advice = "Set the variables that are listed at its top"
	}
	_, err = fmt.Fprintf(c.out, "Wrote %s. %s, and then run: %s\n", i.File, advice, command("check", i.File))
	return err
}

// command gives what to type for a command that reads a file.
func command(name, file string) string {
	if file == config.Name {
		return "conformance " + name
	}
	return "conformance " + name + " --config " + quoted(file)
}
