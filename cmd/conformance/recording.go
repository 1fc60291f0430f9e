package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/config"
	"paysandbox/internal/conformance/draft"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/har"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
)

// A shop that has just been started may take long over its first pages.
const recordingRequestTimeout = 30 * time.Second

// fromRecording has the flags of init --har.
type fromRecording struct {
	HAR             string   `group:"Recording" name:"har" xor:"source" placeholder:"FILE" help:"Write the file from a browser's recording of one purchase. This places about a dozen orders."`
	URL             string   `group:"Recording" placeholder:"SHOP" help:"Where the shop is, if not where it was recorded."`
	Sandbox         string   `group:"Recording" placeholder:"URL" help:"The running sandbox, if it is neither where it was recorded nor on 127.0.0.1:8642."`
	NotificationURL string   `group:"Recording" placeholder:"PATH" help:"The shop's route for callbacks, unless the sandbox has it already. Inbank needs none."`
	Account         string   `group:"Recording" default:"demo" env:"CONFORMANCE_ACCOUNT" help:"The sandbox account whose credentials the shop has."`
	Token           string   `group:"Recording" placeholder:"T" env:"CONFORMANCE_TOKEN" help:"The token of the sandbox's control API."`
	CA              []string `group:"Recording" name:"ca" sep:"none" placeholder:"FILE" help:"Trust this CA's certificates. Repeatable."`
	AllowPublic     bool     `group:"Recording" help:"Allow a shop whose address is neither loopback nor private."`
}

func (r fromRecording) check() error {
	switch {
	case r.HAR == "" && (r.URL+r.Sandbox+r.NotificationURL != "" || len(r.CA) > 0 || r.AllowPublic):
		return errors.New("the flags about the shop and the sandbox go only with --har FILE")
	case r.NotificationURL != "" && !strings.HasPrefix(r.NotificationURL, "/") && !strings.HasPrefix(r.NotificationURL, "http"):
		return fmt.Errorf("--notification-url needs a path such as /callbacks/lacent, or a URL, not %q", r.NotificationURL)
	}
	return cmp.Or(checkURL("--url", r.URL), checkURL("--sandbox", r.Sandbox))
}

// write works out the file, and then checks the wiring with it.
func (r fromRecording) write(ctx context.Context, c *console, path string) error {
	// Orders are placed before the file is written, so it is looked for first.
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return cmp.Or(err, config.WriteNew(path, nil))
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return err
	}
	recording, err := har.Read(r.HAR)
	if err != nil {
		return err
	}
	visit, err := draft.Outline(recording, r.URL, r.Sandbox)
	if err != nil {
		return fmt.Errorf("%s: %w", r.HAR, err)
	}
	s := r.setup(visit)
	opts, stop, err := s.connect(ctx, c, config.None())
	if err != nil {
		return errors.New(strings.Replace(err.Error(), "start one, or leave out --sandbox", "start the one that the shop uses, or name it with --sandbox", 1))
	}
	defer stop()
	opts.Merchant.Declared.Providers = visit.Providers
	opts.Scenarios, err = selection{Provider: visit.Providers}.scenarios()
	if err != nil {
		return err
	}
	var written *draft.Draft
	err = conformance.Drive(ctx, opts, func(ctx context.Context, envs []*driver.Env) (err error) {
		written, err = draft.Write(ctx, visit, envs, r.draftOptions(c, s))
		return err
	})
	if err == nil {
		err = writeConfig(path, written.Text)
	}
	if err != nil {
		return err
	}
	for _, task := range written.ToDo {
		fmt.Fprintf(c.out, "  %-8s %s\n", "TODO", report.Printable(task))
	}
	fmt.Fprintln(c.out)
	if !written.Complete {
		c.exitCode = result.ExitFailed
		return fmt.Errorf("wrote %s, but it is not complete; do what its TODO lines say, and then run: %s", path, command("check", path))
	}
	return checkDraft(ctx, c, path, written, opts)
}

// setup never takes a sandbox on another machine from the recording, since that could be the real provider.
func (r fromRecording) setup(visit *draft.Visit) *setup {
	s := &setup{Timeout: conformance.DefaultTimeout, RequestTimeout: recordingRequestTimeout}
	s.Merchant, s.Sandbox = visit.Shop, r.Sandbox
	// The recorded paths are whole, so only the origin of --url counts.
	if u, err := url.Parse(r.URL); err == nil && r.URL != "" {
		s.Merchant = u.Scheme + "://" + u.Host
	}
	if s.Sandbox == "" && isLoopback(visit.Sandbox) {
		s.Sandbox = visit.Sandbox
	}
	s.Sandbox = cmp.Or(s.Sandbox, "http://"+usualAddress)
	s.Account, s.Token, s.CA, s.AllowPublic = r.Account, r.Token, r.CA, r.AllowPublic
	return s
}

func isLoopback(address string) bool {
	u, err := url.Parse(address)
	if err != nil {
		return false
	}
	ip, err := netip.ParseAddr(u.Hostname())
	return u.Hostname() == "localhost" || err == nil && ip.IsLoopback()
}

func (r fromRecording) draftOptions(c *console, s *setup) draft.Options {
	opts := draft.Options{
		ShopURL: s.Merchant, NotificationURL: r.NotificationURL,
		Shop: map[string]any{}, Sandbox: map[string]any{"url": withoutPassword(s.Sandbox)},
		Found: func(what, detail string) {
			fmt.Fprintf(c.out, "  %-8s %-19s %s\n", "found", what, report.Printable(detail))
		},
	}
	if r.Account != model.DefaultAccount {
		opts.Sandbox["account"] = r.Account
	}
	if r.Token != "" {
		opts.Sandbox["token"] = "${CONFORMANCE_TOKEN:-}"
	}
	if r.AllowPublic {
		opts.Shop["allowPublic"] = true
	}
	for _, file := range r.CA {
		if absolute, err := filepath.Abs(file); err == nil {
			opts.CA = append(opts.CA, absolute)
		}
	}
	return opts
}

// checkDraft reads the file as it was written, with the recording's values for its variables.
func checkDraft(ctx context.Context, c *console, path string, written *draft.Draft, opts conformance.Options) error {
	file, err := config.Load(path, func(name string) (string, bool) {
		value, set := written.Variables[name]
		return value, set
	})
	if err != nil {
		return err
	}
	opts.Merchant = file.Shop
	reports, err := conformance.Check(ctx, opts)
	if err != nil {
		return err
	}
	if printWiring(c, reports) {
		c.exitCode = result.ExitFailed
		return fmt.Errorf("wrote %s, but something is missing; mend it, and then run: %s", path, command("check", path))
	}
	advice := "For the verdict, run"
	if len(written.Variables) > 0 {
		advice = fmt.Sprintf("Set %s as in the recording, and for the verdict run", strings.Join(slices.Sorted(maps.Keys(written.Variables)), ", "))
	}
	_, err = fmt.Fprintf(c.out, "Wrote %s, and nothing is missing. %s: %s\n", path, advice, command("run", path))
	return err
}
