package main

import (
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quoted makes a text one word for a POSIX shell.
func quoted(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// rerun gives the shell command that runs one scenario as this run did. It
// leaves out the token, since reports hold no secrets.
func (r *runCmd) rerun(given flagSet, id string) string {
	words := []string{"conformance", "run"}
	flag := func(name string, values ...string) {
		for _, value := range values {
			if given[name] {
				words = append(words, "--"+name, quoted(value))
			}
		}
	}
	toggle := func(name string, on bool) {
		if given[name] && on {
			words = append(words, "--"+name)
		} else if given[name] {
			words = append(words, "--"+name+"=false")
		}
	}
	flag("config", r.Config)
	toggle("demo", r.Demo)
	flag("bug", r.Bug...)
	flag("style", r.Style)
	flag("merchant", withoutPassword(r.Merchant))
	flag("shop-host", r.ShopHost...)
	toggle("allow-public", r.AllowPublic)
	flag("ca", r.CA...)
	flag("listen", r.Listen)
	flag("sandbox", withoutPassword(r.Sandbox))
	flag("public-url", withoutPassword(r.PublicURL))
	flag("tls-listen", r.TLSListen)
	flag("data", r.Data)
	flag("tls-cert", r.TLSCert)
	flag("tls-key", r.TLSKey)
	flag("account", r.Account)
	flag("linkpay-callback-style", r.LinkPayStyle)
	toggle("browser", r.Browser)
	flag("chromium", r.Chromium)
	flag("features", r.Features...)
	flag("timeout", r.Timeout.String())
	flag("request-timeout", r.RequestTimeout.String())
	flag("provider-timeout", r.ProviderTimeout.String())
	flag("watch", r.Watch.String())
	flag("max-steps", strconv.Itoa(r.MaxSteps))
	toggle("strict", r.Strict)
	return strings.Join(append(words, "--scenario", quoted(id)), " ")
}

func withoutPassword(address string) string {
	if u, err := url.Parse(address); err == nil {
		return u.Redacted()
	}
	return address
}
