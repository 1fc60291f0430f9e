package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"paysandbox/internal/api/client"
	"paysandbox/internal/demo"
	"paysandbox/internal/demo/tour"
)

type demoCommand struct {
	Sandbox    serveCommand `embed:""`
	ShopListen string       `env:"SANDBOX_SHOP_LISTEN" default:"127.0.0.1:0" placeholder:"ADDR" help:"Address of the demo shop (default: a free port on loopback; with --data, the one that it had)."`
	Bug        []string     `placeholder:"NAME" help:"Switch on one of the shop's bugs. Repeatable."`
	Style      string       `placeholder:"NAME" help:"Run the shop in another correct style, such as queue."`
}

func (*demoCommand) Help() string {
	return `Examples:

	sandbox demo
	sandbox demo --shop-listen 127.0.0.1:8000 --bug no-dedupe`
}

func (d *demoCommand) Run(c console) error {
	server, err := d.Sandbox.start(c, tour.Mount)
	if err != nil {
		return err
	}
	shop, err := demo.StartShop(c.ctx, demo.ShopConfig{
		Listen: d.ShopListen, SandboxPublicURL: d.Sandbox.PublicURL,
		Sandbox: &client.Client{BaseURL: server.URL(), Token: server.Token()},
		Data:    d.Sandbox.Data, Translate: true,
		Bugs: d.Bug, Style: d.Style, Logger: d.Sandbox.logger(c).With("from", "shop"),
	})
	if err != nil {
		return errors.Join(adviseOnPort(err, "--shop-listen"), server.Close())
	}
	d.Sandbox.announce(c, server)
	fmt.Fprintf(c.stdout, `Demo shop: %[2]s

Open the demo, and pick a story:

  %[4]s

To run the suite against the demo shop, in another terminal:

  %[3]s run --merchant %[2]s --sandbox %[1]s%[5]s

`, server.URL(), shop.URL(), sibling("conformance"), tour.Link(d.Sandbox.dashboardURL(server)), d.tokenFlag(server.Token()))
	<-c.ctx.Done()
	return errors.Join(shop.Close(), server.Close())
}

// tokenFlag shows the token only if the sandbox made it up. A user's own token is a secret.
func (d *demoCommand) tokenFlag(token string) string {
	switch {
	case d.Sandbox.Token != "":
		return " --token YOUR_TOKEN"
	case token != "":
		return " --token " + token
	}
	return ""
}

// sibling returns the path of a program in this one's folder, or else its bare name.
func sibling(program string) string {
	folder, _ := filepath.Split(os.Args[0])
	path := folder + program
	if _, err := os.Stat(path); err != nil || strings.ContainsAny(path, " '\"$") {
		return program
	}
	return path
}
