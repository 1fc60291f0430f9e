package durability

import (
	"bufio"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

// startDemo returns the address of the demo shop, and a function that kills it.
func (s site) startDemo() (shop string, kill func()) {
	p := &process{cmd: s.command()}
	p.cmd.Args = slices.Insert(p.cmd.Args, 1, "demo")
	p.cmd.Stderr = &p.log
	lines := bufio.NewScanner(got(p.cmd.StdoutPipe())(s.t))
	must(s.t, p.cmd.Start())
	s.t.Cleanup(p.kill)
	for lines.Scan() {
		if address, ok := strings.CutPrefix(lines.Text(), "Demo shop: "); ok {
			return address, p.kill
		}
	}
	s.t.Fatalf("the demo did not start: %v\n%s", p.cmd.Wait(), &p.log)
	return "", nil
}

// killTheDemo begins with a folder that has none of the shop's files.
func killTheDemo(t *testing.T, s site) {
	s.start().kill()
	answer := func(resp *http.Response, err error) gjson.Result {
		must(t, err)
		defer resp.Body.Close()
		return gjson.ParseBytes(got(io.ReadAll(resp.Body))(t))
	}
	shop, kill := s.startDemo()
	const sale = `{"provider": "lacent", "kind": "barcode", "barcode": "1", "amount": 500}`
	order := "/orders/" + answer(http.Post(shop+"/orders", "application/json", strings.NewReader(sale))).Get("id").String()
	answer(http.Post(shop+order+"/refund", "application/json", strings.NewReader(`{"amount": 100}`)))
	kill()

	shop, _ = s.startDemo()
	if kept := answer(http.Get(shop + order)); kept.Get("fulfilments").Int() != 1 || kept.Get("refunded").Int() != 100 {
		t.Errorf("after the kill the order is %s", kept)
	}
}
