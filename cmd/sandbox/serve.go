package main

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"syscall"

	"paysandbox/internal/sandbox"
)

type serveCommand struct {
	Listen    string `env:"SANDBOX_LISTEN" default:"127.0.0.1:8642" placeholder:"ADDR" help:"Address to listen on (default ${default}). Port 0 takes a free one."`
	PublicURL string `env:"SANDBOX_PUBLIC_URL" placeholder:"URL" help:"Where browsers reach the sandbox, if not by the name that the shop's server uses."`
	Config    string `env:"SANDBOX_CONFIG" placeholder:"FILE" help:"A YAML or JSON file of accounts: credentials, bands, catalogue, plans and links."`
	Seed      uint64 `env:"SANDBOX_SEED" placeholder:"N" help:"Make ids repeatable, for snapshot tests. 0 means random."`
	Quiet     bool   `env:"SANDBOX_QUIET" help:"Log only the sandbox's own failures, and no requests or callbacks."`

	Data        string `env:"SANDBOX_DATA" placeholder:"DIR" help:"Keep everything in this folder, so that it outlasts a restart or a crash. Without it, all is in memory."`
	MaxPayments int    `env:"SANDBOX_MAX_PAYMENTS" default:"20000" placeholder:"N" help:"How many payments to keep in memory before the oldest are dropped (default ${default}). With --data all are kept."`

	Token         string   `group:"Sharing" env:"SANDBOX_TOKEN" placeholder:"T" help:"Protects the control API, the dashboard and the portals. Beyond loopback, one is made up and printed if none is given."`
	AllowHost     []string `group:"Sharing" env:"SANDBOX_ALLOW_HOST" placeholder:"NAME" help:"Another name by which a sandbox with no token may be steered. Repeatable."`
	CallbackHosts []string `group:"Sharing" env:"SANDBOX_CALLBACK_HOSTS" placeholder:"HOST" help:"Send callbacks only to these names, addresses and networks, such as shop,*.example.test,10.0.0.0/8."`

	TLSListen  string   `group:"HTTPS" env:"SANDBOX_TLS_LISTEN" placeholder:"ADDR" help:"Serve HTTPS too, on this address, for localhost and the providers' demo hosts."`
	TLSCert    string   `group:"HTTPS" env:"SANDBOX_TLS_CERT" placeholder:"FILE" help:"Your certificate chain, in PEM. Without it the sandbox makes its own CA."`
	TLSKey     string   `group:"HTTPS" env:"SANDBOX_TLS_KEY" placeholder:"FILE" help:"Its key, if that is not in the same file."`
	CallbackCA []string `group:"HTTPS" name:"callback-ca" env:"SANDBOX_CALLBACK_CA" placeholder:"FILE" help:"A CA that callbacks trust besides the system's, such as the shop's own. Repeatable."`
}

func (*serveCommand) Help() string {
	return `Examples:

	sandbox
	sandbox --config sandbox.yaml --data sandbox-data
	sandbox --listen 0.0.0.0:8642 --token "$TOKEN"
	sandbox --tls-listen 127.0.0.1:8643 --data sandbox-data`
}

func (s *serveCommand) logger(c console) *slog.Logger {
	level := slog.LevelInfo
	if s.Quiet {
		level = slog.LevelError
	}
	return slog.New(slog.NewTextHandler(c.stderr, &slog.HandlerOptions{Level: level}))
}

func (s *serveCommand) start(c console, extend func(sandbox.Site) error) (*sandbox.Server, error) {
	if s.MaxPayments < 1 {
		return nil, fmt.Errorf("--max-payments must be 1 or more, not %d; to keep every payment, use --data", s.MaxPayments)
	}
	accounts, err := readConfig(c, s.Config)
	if err != nil {
		return nil, err
	}
	server, err := sandbox.Start(sandbox.Config{
		Listen: s.Listen, PublicURL: s.PublicURL, Seed: s.Seed, Logger: s.logger(c),
		Data: s.Data, MaxPayments: s.MaxPayments, Accounts: accounts, Extend: extend,
		TLSListen: s.TLSListen, TLSCert: s.TLSCert, TLSKey: s.TLSKey,
		Token: s.Token, AllowHosts: s.AllowHost, CallbackHosts: s.CallbackHosts, CallbackCAs: s.CallbackCA,
	})
	if errors.Is(err, sandbox.ErrTLSListen) {
		return nil, adviseOnPort(err, "--tls-listen")
	}
	return server, adviseOnPort(err, "--listen")
}

// dashboardURL is the link to print. A token that was given is a secret, and
// stays out of the output; one that was made up can be learnt nowhere else.
func (s *serveCommand) dashboardURL(server *sandbox.Server) string {
	link := server.DashboardURL()
	if s.Token != "" {
		link, _, _ = strings.Cut(link, "?")
	}
	return link
}

// announce says where the sandbox is.
func (s *serveCommand) announce(c console, server *sandbox.Server) {
	fmt.Fprintf(c.stdout, "Sandbox listening on %s\nDashboard: %s\nCredentials: %[1]s/_sandbox/v1/accounts/demo\n",
		server.URL(), s.dashboardURL(server))
	if s.TLSListen != "" {
		fmt.Fprintf(c.stdout, "HTTPS: %s\n", server.TLSURL())
	}
	if s.TLSListen != "" && s.TLSCert == "" {
		note := ""
		if s.Data == "" {
			note = "  (new at each start; --data keeps it)"
		}
		fmt.Fprintf(c.stdout, "CA to trust: %s/_sandbox/ca.pem%s\n", server.URL(), note)
	}
	if s.Token == "" && server.Token() != "" {
		fmt.Fprintf(c.stdout, "Token: %s  (made up, since other machines can connect; --token sets your own)\n", server.Token())
	}
}

func adviseOnPort(err error, flag string) error {
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("%w; stop what is there, or choose another address with %s", err, flag)
	}
	return err
}

func (s *serveCommand) Run(c console) error {
	server, err := s.start(c, nil)
	if err != nil {
		return err
	}
	s.announce(c, server)
	<-c.ctx.Done()
	return server.Close()
}
