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
	if err := s.Do(ctx, o, driver.Place{}); err != nil {
		return err
	}
	for channel, trait := range map[string]string{model.ChannelCallback: driver.TraitSignature, model.ChannelReturn: driver.TraitReturn} {
		if !s.Env.Has(trait) || !s.Env.Has(driver.TraitSignature) {
			continue
		}
		if err := s.sendSpoilt(ctx, o, channel); err != nil {
			return err
		}
	}
	if !s.Env.Has(driver.TraitCreate) {
		return nil
	}
	if err := s.breakCreate(ctx, "401"); err != nil {
		return err
	}
	if err := s.Do(ctx, s.NewOrder(), driver.Start{}); err != nil {
		return err
	}
	return s.mend(ctx)
}

// sendSpoilt sends a success with its signature spoilt, and notes the valid one.
// The harness holds no signing code, so it finds the signature by comparing the
// message with a twin that was signed with another key.
func (s *shared) sendSpoilt(ctx context.Context, o *driver.Order, channel string) error {
	spec := model.MessageSpec{Channel: channel, State: s.Env.Profile.Paid}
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
	s.validSignatures = append(s.validSignatures, own[0])
	return s.SendUntrusted(ctx, o, channel, "forged "+channel, spoil(valid.Request, own[0]))
}

// spoil zeroes the longest piece of a signature that no encoding changes.
func spoil(m model.Message, signature string) model.Message {
	pieces := strings.FieldsFunc(signature, func(r rune) bool { return r == '+' || r == '/' })
	piece := slices.MaxFunc(pieces, func(a, b string) int { return len(a) - len(b) })
	zero := strings.NewReplacer(piece, strings.Repeat("0", len(piece))).Replace
	m.URL = zero(m.URL)
	m.Body = model.Body(zero(string(m.Body)))
	m.Header = m.Header.Clone()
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

func (s *shared) searchableSecrets() (map[string]string, error) {
	secrets := driver.Secrets(s.Env.Account, s.Env.Profile)
	maps.DeleteFunc(secrets, func(_, secret string) bool { return len(secret) < shortestSecret })
	if len(secrets) == 0 {
		return nil, result.Skip("the account's secrets are under %d characters long, and could turn up by chance", shortestSecret)
	}
	return secrets, nil
}

func (s *shared) noSecret(context.Context) error {
	secrets, err := s.searchableSecrets()
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(secrets)) {
		if place := s.shown(secrets[key]); place != "" {
			return result.Fail("the secret %s is in %s", key, place)
		}
	}
	return nil
}

func (s *shared) noSignature(context.Context) error {
	if len(s.validSignatures) == 0 {
		return result.Unchecked("no message with a signature was forged")
	}
	for _, signature := range s.validSignatures {
		if place := cmp.Or(s.shown(signature), s.shown(strings.ToUpper(signature))); place != "" {
			return result.Fail("the signature that would make the forgery valid is in %s", place)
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
			places["answer's body"] = string(e.Response.Body)
			places["answer's headers"] = fmt.Sprint(e.Response.Header)
		}
		for _, place := range slices.Sorted(maps.Keys(places)) {
			if containsAny(places[place], spellings) {
				return fmt.Sprintf("the %s of %s %s (%s)", place, e.Request.Method, e.Request.URL, e.Label)
			}
		}
	}
	return ""
}
