package signature

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"maps"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/sim/engine"
)

// Key is a credential, under the name of its setting.
type Key struct {
	Name, Value string
	// Public is set for a user name or an id, which a hint may show.
	Public bool
}

// Keyring is implemented by a provider's settings.
type Keyring interface {
	// Keys lists all credentials, whether they are meant for signing or not.
	Keys() []Key
}

// KeysOf lists an account's credentials, of all providers.
func KeysOf(a *engine.Account) (keys []Key) {
	for _, section := range slices.Sorted(maps.Keys(a.Sections)) {
		if ring, ok := a.Settings(section).(Keyring); ok {
			keys = append(keys, ring.Keys()...)
		}
	}
	return keys
}

// part lists the wrong keys that signers use in place of this one.
func (k Key) part(others []Key) Part {
	p := Part{Right: k.Value}
	for _, other := range others {
		p.Or(other.Value, mistakef("the key was %s instead of %s", other.Name, k.Name))
	}
	for _, end := range []string{"\n", "\r\n", "\r"} {
		p.Or(k.Value+end, "the key had stray whitespace: a line break at its end")
	}
	for _, padded := range []string{k.Value + " ", " " + k.Value, " " + k.Value + " ", k.Value + "\t", "\t" + k.Value} {
		p.Or(padded, "the key had stray whitespace: a space or a tab around it")
	}
	p.Or(strings.TrimSpace(k.Value), mistakef("%s has whitespace around it, and the key had none", k.Name))
	p.Or("\ufeff"+k.Value, "the key had a byte-order mark before it")
	for _, quote := range []string{`"`, "'"} {
		p.Or(quote+k.Value+quote, "the key had quotes around it")
	}
	p.Or("", "the key was empty")
	if decoded, err := hex.DecodeString(k.Value); err == nil {
		p.Or(string(decoded), "the key was decoded from hex, and must be used as text")
	}
	if decoded, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(k.Value, "=")); err == nil {
		p.Or(string(decoded), "the key was decoded from base64, and must be used as text")
	}
	p.Or(base64.StdEncoding.EncodeToString([]byte(k.Value)), "the key was encoded in base64, and must be used as it is")
	return p
}

// shortestHidden is the length below which a secret is not hidden. A secret such
// as "1" occurs by chance, and hiding it there would give it away.
const shortestHidden = 6

// hide takes secrets out of what a shop sent, since hints end up in CI logs.
func hide(text string, keys []Key) string {
	var secrets []string
	for _, k := range keys {
		if value := strings.TrimSpace(k.Value); !k.Public && len(value) >= shortestHidden {
			secrets = append(secrets, value, url.QueryEscape(value), percentEncode(value),
				jsonString(value, escapes{}), jsonString(value, escapes{unicode: true, slashes: true}))
		}
	}
	// The longest first, in case one secret holds another.
	slices.SortFunc(secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, secret := range secrets {
		text = strings.ReplaceAll(text, secret, "[secret]")
	}
	return text
}
