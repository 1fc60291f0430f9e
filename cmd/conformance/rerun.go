package main

import (
	"net/url"
	"regexp"
	"strings"

	"paysandbox/internal/harness"
	"paysandbox/internal/model"
)

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// rerun gives the shell command that runs one scenario as this run did. It
// leaves out the token, since reports hold no secrets.
func (r *runCmd) rerun(id string) string {
	words := []string{"conformance", "run"}
	flag := func(name, usual string, values ...string) {
		for _, value := range values {
			if value == usual {
				continue
			}
			if !plainWord.MatchString(value) {
				value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
			}
			words = append(words, name, value)
		}
	}
	toggle := func(name string, on bool) {
		if on {
			words = append(words, name)
		}
	}
	toggle("--demo", r.Demo)
	flag("--bug", "", r.Bug...)
	flag("--style", "", r.Style)
	flag("--merchant", "", withoutPassword(r.Merchant))
	flag("--shop-host", "", r.ShopHost...)
	toggle("--allow-public", r.AllowPublic)
	flag("--listen", "", r.Listen)
	flag("--sandbox", "", withoutPassword(r.Sandbox))
	flag("--account", model.DefaultAccount, r.Account)
	flag("--timeout", harness.DefaultTimeout.String(), r.Timeout.String())
	flag("--request-timeout", harness.DefaultRequestTimeout.String(), r.RequestTimeout.String())
	flag("--watch", harness.DefaultWatch.String(), r.Watch.String())
	toggle("--strict", r.Strict)
	flag("--scenario", "", id)
	return strings.Join(words, " ")
}

func withoutPassword(address string) string {
	if u, err := url.Parse(address); err == nil {
		return u.Redacted()
	}
	return address
}
