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
	call := func(method, url, body string) gjson.Result {
		request := got(http.NewRequest(method, url, strings.NewReader(body)))(t)
		request.Header.Set("Content-Type", "application/json")
		resp, err := http.DefaultClient.Do(request)
		must(t, err)
		defer resp.Body.Close()
		return gjson.ParseBytes(got(io.ReadAll(resp.Body))(t))
	}
	shop, kill := s.startDemo()
	const sale = `{"provider": "lacent", "kind": "barcode", "barcode": "1", "amount": 500}`
	order := "/orders/" + call(http.MethodPost, shop+"/orders", sale).Get("id").String()
	call(http.MethodPost, shop+order+"/refund", `{"amount": 100}`)
	kill()

	shop, _ = s.startDemo()
	if kept := call(http.MethodGet, shop+order, ""); kept.Get("fulfilments").Int() != 1 || kept.Get("refunded").Int() != 100 {
		t.Errorf("after the kill the order is %s", kept)
	}
}
