package main

import (
	"fmt"

	"paysandbox/internal/conformance/config"
)

type initCmd struct {
	File   string `arg:"" optional:"" default:"conformance.yaml" help:"The file to write. One that exists is left alone."`
	Preset string `placeholder:"NAME" help:"Write a ready file for a shop platform: ${presets}."`
}

func (initCmd) Help() string { return "Example: conformance init --preset woocommerce" }

func (i initCmd) Run(c *console) error {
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
	next := "conformance check"
	if i.File != config.Name {
		next += " --config " + quoted(i.File)
	}
	_, err = fmt.Fprintf(c.out, "Wrote %s. %s, and then run: %s\n", i.File, advice, next)
	return err
}
