//go:build unix

package durability

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
	"paysandbox/internal/test/need"
)

func TestTheRealBinary(t *testing.T) {
	t.Parallel()
	binary := need.Built(t, "sandbox")
	for name, test := range map[string]func(*testing.T, site){
		"loses nothing when killed under load":     killUnderLoad,
		"sends a callback that a kill has cut off": killDuringCallback,
		"finishes a callback on SIGTERM":           stopDuringCallback,
		"refuses writes on a full disk":            fillTheDisk,
		"leaves a folder alone that it cannot use": refuseTheFolder,
		"keeps the demo shop's orders when killed": killTheDemo,
	} {
		t.Run(name, func(t *testing.T) { test(t, newSite(t, binary)) })
	}
}

// stallCallbacks returns a payment of each provider, whose callback is at the shop.
func stallCallbacks(t *testing.T, s site, p *process) (ids []string) {
	must(t, p.Register(t.Context()))
	got(p.Control.PatchAccount(t.Context(), model.DefaultAccount, map[string]any{"callbacks": map[string]any{"timeout": "5m"}}))(t)
	s.shop.stalling.Store(true)
	for _, flow := range p.Flows() {
		ids = append(ids, got(flow.Pay(t.Context(), "stalled"))(t))
		s.shop.awaitStall(t)
	}
	return ids
}

func killDuringCallback(t *testing.T, s site) {
	p := s.start()
	ids := stallCallbacks(t, s, p)
	p.kill()
	close(s.shop.answer)
	p = s.start()
	for _, id := range ids {
		s.shop.awaitStall(t)
		delivered(t, p.Shop, id)
	}
}

func stopDuringCallback(t *testing.T, s site) {
	p := s.start()
	ids := stallCallbacks(t, s, p)
	events := got(p.Control.Events(t.Context(), ""))(t)
	must(t, p.cmd.Process.Signal(syscall.SIGTERM))
	for range events { // the stream ends as the sandbox starts to stop
	}
	close(s.shop.answer)
	if err := p.cmd.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, &p.log)
	}
	p = s.start()
	for _, id := range ids {
		delivered(t, p.Shop, id)
	}
	if again := len(s.shop.stalled); again > 0 {
		t.Errorf("%d callbacks were sent again", again)
	}
}

// A limit on the size of files stands in for the disk, which a test cannot fill.
func fillTheDisk(t *testing.T, s site) {
	p := s.start("sh", "-c", `ulimit -f 1024 && exec "$@"`, "sh")
	var kept []string
	id, err := p.CreateInbank(t.Context(), "first")
	for ; err == nil && len(kept) < 10_000; id, err = p.CreateInbank(t.Context(), "next") {
		kept = append(kept, id)
	}
	if statusOf(err) != http.StatusServiceUnavailable || !strings.Contains(fmt.Sprint(err), "is the disk full?") || len(kept) == 0 {
		t.Fatalf("after %d creates: %v", len(kept), err)
	}
	wantOnly := func(p *process) {
		list := got(p.Control.Payments(t.Context(), client.PaymentQuery{Limit: 500}))(t).Payments
		if len(list) != len(kept) || list[0].ID != kept[len(kept)-1] {
			t.Errorf("%d payments are listed, and %d were acknowledged", len(list), len(kept))
		}
	}
	wantOnly(p)
	p.kill()
	p = s.start()
	wantOnly(p)
	got(p.CreateInbank(t.Context(), "with room again"))(t)
}

func refuseTheFolder(t *testing.T, s site) {
	path := filepath.Join(s.data, store.FileName)
	wantRefusal := func(reason string) {
		t.Helper()
		before, cmd := got(os.ReadFile(path))(t), s.command()
		if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), reason) {
			t.Errorf("%v, with %q; want %q", cmd.ProcessState, out, reason)
		}
		if string(got(os.ReadFile(path))(t)) != string(before) {
			t.Errorf("%s, and yet the file was changed", reason)
		}
	}
	p := s.start()
	id := got(p.CreateInbank(t.Context(), "intact"))(t)
	wantRefusal("in use by another process")
	got(p.Control.Payment(t.Context(), id))(t)
	p.kill()
	must(t, os.WriteFile(path, []byte(strings.ReplaceAll(string(got(os.ReadFile(path))(t)), "intact", "broken")), 0o600))
	wantRefusal("is damaged")
}
