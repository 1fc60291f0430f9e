package main

import (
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
