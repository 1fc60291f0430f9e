package main

import (
	"errors"

	"paysandbox/internal/sandbox"
)

type caCommand struct {
	Data string `env:"SANDBOX_DATA" placeholder:"DIR" help:"The sandbox's data folder. The CA is made there if it has none yet."`
}

func (*caCommand) Help() string {
	return `A running sandbox also serves it, at /_sandbox/ca.pem.

Example:

	sandbox ca --data sandbox-data > ca.pem`
}

func (cmd *caCommand) Run(c console) error {
	if cmd.Data == "" {
		return errors.New("name the folder that keeps the CA with --data; a sandbox without one makes a new CA at each start, and serves it at /_sandbox/ca.pem")
	}
	authority, err := sandbox.Authority(cmd.Data)
	if err == nil {
		_, err = c.stdout.Write(authority.PEM())
	}
	return err
}
