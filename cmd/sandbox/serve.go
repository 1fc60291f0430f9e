package main

import (
	"errors"
	"fmt"
	"log/slog"
	"syscall"

	"paysandbox/internal/server"
)

type serveCommand struct {
	Listen    string `env:"SANDBOX_LISTEN" default:"127.0.0.1:8642" placeholder:"ADDR" help:"Address to listen on (default ${default}). Port 0 takes a free one."`
	PublicURL string `env:"SANDBOX_PUBLIC_URL" placeholder:"URL" help:"Where browsers reach the sandbox, if not by the name that the shop's server uses."`
	Seed      uint64 `env:"SANDBOX_SEED" placeholder:"N" help:"Make ids repeatable, for snapshot tests. 0 means random."`
	Quiet     bool   `env:"SANDBOX_QUIET" help:"Log only the sandbox's own failures, and no requests or callbacks."`
}

func (s *serveCommand) logger(c console) *slog.Logger {
	level := slog.LevelInfo
	if s.Quiet {
		level = slog.LevelError
	}
	return slog.New(slog.NewTextHandler(c.stderr, &slog.HandlerOptions{Level: level}))
}

func (s *serveCommand) start(c console) (*server.Server, error) {
	sandbox, err := server.Start(server.Config{Listen: s.Listen, PublicURL: s.PublicURL, Seed: s.Seed, Logger: s.logger(c)})
	return sandbox, adviseOnPort(err, "--listen")
}

func adviseOnPort(err error, flag string) error {
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("%w; stop what is there, or choose another address with %s", err, flag)
	}
	return err
}

func (s *serveCommand) Run(c console) error {
	sandbox, err := s.start(c)
	if err != nil {
		return err
	}
	fmt.Fprintf(c.stdout, "Sandbox listening on %s\nCredentials: %[1]s/_sandbox/v1/accounts/demo\n", sandbox.URL())
	<-c.ctx.Done()
	return sandbox.Close()
}
