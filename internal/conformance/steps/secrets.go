package steps

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// A shorter secret turns up in pages by chance.
const shortestSecret = 8

// digest matches a signature in hex or base64, without its padding.
var digest = regexp.MustCompile(`[A-Za-z0-9+/]{27,}`)

// provoke uses orders of its own, which the scenario's other steps leave alone.
func (s *shared) provoke(ctx context.Context) error {
	o := s.NewOrder()
	if err := s.Place(ctx, o); err != nil {
		return err
	}
	for channel, trait := range map[string]string{model.ChannelCallback: driver.TraitSignature, model.ChannelReturn: driver.TraitReturn} {
		if s.Lacking(trait) != "" {
			continue
		}
		if err := s.guess(ctx, o, channel); err != nil {
			return err
		}
	}
	if s.Lacking(driver.TraitCreate) != "" {
		return nil
	}
	if err := s.breakCreate(ctx, "401"); err != nil {
		return err
	}
	if err := s.Start(ctx, s.NewOrder()); err != nil {
		return err
	}
	return s.mend(ctx)
}

// guess sends a well-signed success with its signature spoilt, and notes what
// that was. The signature is the digest that a twin under another key lacks.
func (s *shared) guess(ctx context.Context, o *driver.Order, channel string) error {
	spec := model.MessageSpec{Channel: channel, State: s.Profile.Paid}
	valid, err := s.Build(ctx, o, spec)
	if err != nil {
		return err
	}
	spec.Timestamp, spec.Nonce, spec.Signature = valid.Timestamp, valid.Nonce, model.SignatureWrongKey
	twin, err := s.Build(ctx, o, spec)
	if err != nil {
		return err
	}
	common := digests(twin.Request)
	own := slices.DeleteFunc(digests(valid.Request), func(d string) bool { return slices.Contains(common, d) })
	if len(own) != 1 {
		return fmt.Errorf("expected one signature in the sandbox's %s, and found %d", channel, len(own))
	}
	s.wanted = append(s.wanted, own[0])
	return s.Smuggle(ctx, o, channel, "forged "+channel, spoil(valid.Request, own[0]))
}

// spoil zeroes the longest piece of a signature that no encoding changes.
func spoil(m model.Message, signature string) model.Message {
	pieces := strings.FieldsFunc(signature, func(r rune) bool { return r == '+' || r == '/' })
	piece := slices.MaxFunc(pieces, func(a, b string) int { return len(a) - len(b) })
	zero := strings.NewReplacer(piece, strings.Repeat("0", len(piece))).Replace
	m.URL, m.Body, m.Header = zero(m.URL), model.Body(zero(string(m.Body))), m.Header.Clone()
	for _, values := range m.Header {
		for i := range values {
			values[i] = zero(values[i])
		}
	}
	return m
}

func digests(m model.Message) []string {
	_, query, _ := strings.Cut(m.URL, "?")
	fields, _ := url.ParseQuery(query + "&" + string(m.Body)) // the pairs that do parse will do
	return digest.FindAllString(fmt.Sprint(m.Header, fields), -1)
}

func (s *shared) noSecret(context.Context) error {
	secrets := driver.Secrets(s.Account, s.Profile)
	maps.DeleteFunc(secrets, func(_, secret string) bool { return len(secret) < shortestSecret })
	if len(secrets) == 0 {
		return driver.Skip("the account's secrets are under %d characters long, and could turn up by chance", shortestSecret)
	}
	for _, key := range slices.Sorted(maps.Keys(secrets)) {
		if place := s.shown(secrets[key]); place != "" {
			return driver.Fail("the secret %s is in %s", key, place)
		}
	}
	return nil
}

func (s *shared) noSignature(context.Context) error {
	if len(s.wanted) == 0 {
		return driver.Unchecked("no message with a signature was forged")
	}
	for _, signature := range s.wanted {
		if place := cmp.Or(s.shown(signature), s.shown(strings.ToUpper(signature))); place != "" {
			return driver.Fail("the signature that would make the forgery valid is in %s", place)
		}
	}
	return nil
}

// shown says where a shopper or a forger could have seen a text, or gives "".
func (s *shared) shown(text string) string {
	spellings := result.Spellings(text)
	for _, e := range s.Trace.Exchanges() {
		places := map[string]string{}
		if e.From == result.Shopper {
			places["URL"] = e.Request.URL
		}
		if e.To == result.Shop && e.Response != nil && !e.Staff {
			places["answer's body"], places["answer's headers"] = string(e.Response.Body), fmt.Sprint(e.Response.Header)
		}
		for _, place := range slices.Sorted(maps.Keys(places)) {
			if slices.ContainsFunc(spellings, func(form string) bool { return strings.Contains(places[place], form) }) {
				return fmt.Sprintf("the %s of %s %s (%s)", place, e.Request.Method, e.Request.URL, e.Label)
			}
		}
	}
	return ""
}
