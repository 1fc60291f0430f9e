package main

import (
	"fmt"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/sandbox/config"
)

type configCommand struct {
	Config string `env:"SANDBOX_CONFIG" placeholder:"FILE" help:"Check this file, and print it with every default filled in."`
	Seed   uint64 `env:"SANDBOX_SEED" placeholder:"N" help:"Make up the same credentials as a sandbox with this seed."`
	URL    string `placeholder:"URL" help:"Print the accounts of a running sandbox instead, with what --data and the control API have changed."`
	Token  string `env:"SANDBOX_TOKEN" placeholder:"T" help:"The running sandbox's token."`
	Format string `enum:"yaml,json,schema" default:"yaml" help:"One of ${enum}. The last is the JSON Schema of a config file."`
}

func (*configCommand) Help() string {
	return `The output is itself a config file, secrets included.

Examples:

	sandbox config > sandbox.yaml
	sandbox config --config sandbox.yaml
	sandbox config --url http://127.0.0.1:8642`
}

func (cmd *configCommand) Run(c console) error {
	data, err := cmd.text(c)
	if err == nil {
		_, err = c.stdout.Write(data)
	}
	return err
}

func (cmd *configCommand) text(c console) ([]byte, error) {
	if cmd.Format == "schema" {
		return sandbox.ConfigSchema()
	}
	accounts, err := cmd.accounts(c)
	if err != nil {
		return nil, err
	}
	if cmd.Format == "json" {
		return config.JSON(accounts)
	}
	return config.YAML(accounts)
}

func (cmd *configCommand) accounts(c console) ([]model.Account, error) {
	if cmd.URL != "" {
		return (&client.Client{BaseURL: cmd.URL, Token: cmd.Token}).Accounts(c.ctx)
	}
	file, err := readConfig(c, cmd.Config)
	if err != nil {
		return nil, err
	}
	return sandbox.PreviewAccounts(file, cmd.Seed)
}

// readConfig returns nil if no file is named.
func readConfig(c console, path string) (*userfile.Value, error) {
	if path == "" {
		return nil, nil
	}
	file, err := userfile.Read(path)
	if err != nil {
		return nil, fmt.Errorf("--config: %w", err)
	}
	if keys, err := file.Members(); err == nil && len(keys) == 0 {
		fmt.Fprintf(c.stderr, "sandbox: warning: %s is empty, so the defaults apply\n", path)
	}
	return file, nil
}
