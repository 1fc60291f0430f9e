package main

import (
	"context"
	"fmt"
	"net"
	"time"

	"paysandbox/internal/api/client"
)

type readyCommand struct {
	Listen string        `env:"SANDBOX_LISTEN" default:"127.0.0.1:8642" placeholder:"ADDR" help:"The address that the sandbox was told to listen on (default ${default})."`
	URL    string        `placeholder:"URL" help:"The sandbox's URL, instead of --listen."`
	Wait   time.Duration `placeholder:"DURATION" help:"Keep trying for this long, such as 10s."`
}

func (*readyCommand) Help() string {
	return `Example:

	sandbox ready --wait 10s`
}

func (r *readyCommand) Run(c console) error {
	control := &client.Client{BaseURL: r.URL}
	if r.URL == "" {
		host, port, err := net.SplitHostPort(r.Listen)
		if err != nil {
			return fmt.Errorf("--listen: %w", err)
		}
		if host == "" || net.ParseIP(host).IsUnspecified() {
			host = "127.0.0.1"
		}
		control.BaseURL = "http://" + net.JoinHostPort(host, port)
	}
	for deadline := time.Now().Add(r.Wait); ; time.Sleep(50 * time.Millisecond) {
		ctx, cancel := context.WithTimeout(c.ctx, 3*time.Second)
		err := control.Health(ctx)
		cancel()
		if err == nil {
			_, err = fmt.Fprintln(c.stdout, "ready")
			return err
		}
		if time.Now().After(deadline) || c.ctx.Err() != nil {
			return fmt.Errorf("not ready: %w", err)
		}
	}
}
