package httpclient

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
)

func TestGuardAllowsOnlyLoopbackAndPrivateAddresses(t *testing.T) {
	for text, want := range map[string]bool{
		"127.0.0.1": true, "::1": true, "10.1.2.3": true, "172.16.0.1": true, "192.168.0.9": true, "fd00::1": true, "::ffff:10.0.0.1": true,
		"192.0.2.1": false, "172.32.0.1": false, "169.254.1.1": false, "2001:db8::1": false, "::ffff:192.0.2.1": false,
	} {
		addr := netip.MustParseAddr(text)
		if err := (Guard{}).CheckAddress(addr); (err == nil) != want {
			t.Errorf("CheckAddress(%s) = %v, want allowed: %t", text, err, want)
		}
		if err := (Guard{AllowPublic: true}).CheckAddress(addr); err != nil {
			t.Errorf("with AllowPublic, CheckAddress(%s) = %v", text, err)
		}
	}
}

func TestGuardAllowsOnlyTheNamedShop(t *testing.T) {
	guard := Guard{Hosts: []string{"127.0.0.1", "Shop.test"}}
	for text, want := range map[string]bool{
		"http://localhost:3000/cb": true, "http://[::1]/": true, "https://shop.test./cb": true,
		"http://other.test/": false, "http://shop.test@other.test/": false, "http://10.0.0.1/": false, "ftp://shop.test/": false, "/cb": false,
	} {
		u, _ := url.Parse(text)
		if err := guard.CheckURL(u); (err == nil) != want {
			t.Errorf("CheckURL(%s) = %v, want allowed: %t", text, err, want)
		}
	}
}

func TestJarWithholdsCookiesAsABrowserDoes(t *testing.T) {
	shop, _ := url.Parse("http://shop.test/")
	jar := NewJar()
	jar.Store(shop, http.Header{"Set-Cookie": {"plain=1", "none=1; SameSite=None", "lax=1; SameSite=Lax", "strict=0", "strict=1; SameSite=Strict"}})
	names := func(method string, crossSite bool) (names []string) {
		for _, cookie := range jar.Cookies(shop, method, crossSite) {
			names = append(names, cookie.Name)
		}
		return names
	}
	want := [][]string{{"plain", "none", "lax", "strict"}, {"plain", "none", "lax"}, {"plain", "none"}}
	got := [][]string{names(http.MethodPost, false), names(http.MethodGet, true), names(http.MethodPost, true)}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("same-site, cross-site GET, cross-site POST (-want +got):\n%s", diff)
	}
}

func TestRaceHasAllRequestsInFlightAtOnce(t *testing.T) {
	const copies = 8
	var arrived sync.WaitGroup
	arrived.Add(copies)
	shop := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		arrived.Done()
		arrived.Wait()
		_, _ = w.Write(body)
	}))
	defer shop.Close()
	client := NewClient(Guard{Hosts: []string{"localhost"}}, time.Minute, false)
	call := Call{Message: model.Message{Method: http.MethodPost, URL: shop.URL, Body: model.Body("a=1")}}
	exchanges, err := client.Race(t.Context(), slices.Repeat([]Call{call}, copies))
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range exchanges {
		if got := Answer(e); got != "200 OK `a=1`" {
			t.Errorf("got %s", got)
		}
	}
}

func TestAShopHostMaySayWhereToConnect(t *testing.T) {
	guard := Guard{Hosts: []string{"localhost", "Shop:80=localhost:3000", "host.docker.internal=[::1]", "plain.test"}}
	for address, want := range map[string]string{
		"shop:80": "localhost:3000", "shop:81": "shop:81", "host.docker.internal:8000": "[::1]:8000", "plain.test:80": "plain.test:80",
	} {
		err := guard.CheckURL(&url.URL{Scheme: "http", Host: address})
		if got := guard.route(address); got != want || err != nil {
			t.Errorf("%s leads to %s, %v; want %s", address, got, err, want)
		}
	}
}
