// Package durability has no code. Its tests hold --data to what docs/storage.md
// promises, across crashes and across releases.
package durability

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/traffic"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// got checks the error of a call with two results: got(call())(t).
func got[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		must(t, err)
		return value
	}
}

// site is a data folder and a shop, which outlast the processes that use them.
type site struct {
	t            *testing.T
	binary, data string
	shop         *shop
}

func newSite(t *testing.T, binary string) site {
	t.Parallel()
	return site{t, binary, t.TempDir(), newShop(t)}
}

// command runs the sandbox on the folder, through a wrapper if one is given.
func (s site) command(wrapper ...string) *exec.Cmd {
	argv := append(wrapper, s.binary, "--quiet", "--listen", "127.0.0.1:0", "--data", s.data)
	cmd := exec.CommandContext(s.t.Context(), argv[0], argv[1:]...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SANDBOX_") })
	return cmd
}

// process is a sandbox that is ready, and a client of it.
type process struct {
	*traffic.Shop
	cmd *exec.Cmd
	log bytes.Buffer // to be read once it has ended
}

func (s site) start(wrapper ...string) *process {
	s.t.Helper()
	p := &process{cmd: s.command(wrapper...)}
	p.cmd.Stderr = &p.log
	stdout := got(p.cmd.StdoutPipe())(s.t)
	must(s.t, p.cmd.Start())
	s.t.Cleanup(p.kill)
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil {
		s.t.Fatalf("the sandbox did not start: %v\n%s", p.cmd.Wait(), &p.log)
	}
	p.Shop = traffic.NewShop(regexp.MustCompile(`http://\S+`).FindString(line), s.shop.URL)
	return p
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended
	_ = p.cmd.Wait()
}

// delivered returns a payment once the shop has acknowledged all its callbacks.
func delivered(t *testing.T, s *traffic.Shop, id string) model.PaymentDetail {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), sandboxtest.Patience)
	defer cancel()
	detail, err := s.Control.Await(ctx, id, func(d model.PaymentDetail) bool {
		return !slices.ContainsFunc(d.Callbacks, func(c model.Callback) bool { return c.Status != model.CallbackDelivered })
	})
	if err != nil {
		t.Fatalf("payment %s: %v; its callbacks are %+v", id, err, detail.Callbacks)
	}
	return detail
}

func wantNonceSpent(t *testing.T, s *traffic.Shop, nonce string) {
	t.Helper()
	_, err := s.CreateLacent(t.Context(), nonce)
	if statusOf(err) != http.StatusForbidden || !strings.Contains(fmt.Sprint(err), "has been used") {
		t.Errorf("the nonce %s, used again: %v", nonce, err)
	}
}
