package main

import (
	"fmt"
	"os"

	"github.com/alecthomas/kong"

	"paysandbox/internal/conformance/config"
)

// flagSet has the flags that were typed or set in the environment. They override the file.
type flagSet map[string]bool

func givenFlags(command *kong.Context) flagSet {
	given := flagSet{}
	for _, flag := range command.Flags() {
		for _, name := range flag.Envs {
			given[flag.Name] = given[flag.Name] || os.Getenv(name) != ""
		}
	}
	for _, part := range command.Path {
		if part.Flag != nil {
			given[part.Flag.Name] = true
		}
	}
	return given
}

// fallBack gives a flag that was not given the file's value, if the file has one.
func fallBack[T comparable](flag *T, given bool, value T) {
	if !given && value != *new(T) {
		*flag = value
	}
}

type configFile struct {
	Config string `placeholder:"FILE" env:"CONFORMANCE_CONFIG" help:"Read the shop's hooks and settings from this file. If no shop is named, the default is conformance.yaml."`
}

// locate uses the conformance.yaml of the working directory, if no file was named.
func (f *configFile) locate() {
	if _, err := os.Stat(config.Name); f.Config == "" && err == nil {
		f.Config = config.Name
	}
}

func (f configFile) load() (*config.File, error) {
	if f.Config == "" {
		return config.None(), nil
	}
	return config.Load(f.Config, os.LookupEnv)
}

type initCmd struct {
	File string `arg:"" optional:"" default:"conformance.yaml" help:"The file to write. One that exists is left alone."`
}

func (initCmd) Help() string { return "Example: conformance init" }

func (i initCmd) Run(c *console) error {
	if err := config.WriteStarter(i.File); err != nil {
		return err
	}
	next := "conformance check"
	if i.File != config.Name {
		next += " --config " + quoted(i.File)
	}
	_, err := fmt.Fprintf(c.out, "Wrote %s. Fit it to your shop, and then run: %s\n", i.File, next)
	return err
}
