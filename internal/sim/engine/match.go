package engine

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"paysandbox/internal/lib/money"
)

// shortestIDPart keeps a short text, such as an amount, from matching inside ids by chance.
const shortestIDPart = 6

// matcher tells whether a payment fits a Search.
type matcher struct {
	state, text string
	words       []string
	amounts     []int64
	infos       map[string]Info
	// clue is a part of the text that JSON writes as it is. Data without it need not be parsed.
	clue    []byte
	lowered []byte // scratch space
}

var (
	currencyPrefix = regexp.MustCompile(`^[A-Z]{3}[ \x{a0}]`)
	plainRun       = regexp.MustCompile(`[a-z0-9]+`)
)

func (e *Engine) matcher(s Search) *matcher {
	m := &matcher{state: s.State, text: strings.ToLower(s.Text), infos: map[string]Info{}}
	m.words = strings.Fields(m.text)
	for _, info := range e.infos {
		m.infos[info.Name] = info
	}
	for _, run := range plainRun.FindAllString(m.text, -1) {
		if len(run) > len(m.clue) {
			m.clue = []byte(run)
		}
	}
	amount, err := money.ParseTyped(currencyPrefix.ReplaceAllString(s.Text, ""))
	if either, ok := errors.AsType[*money.Ambiguous](err); ok {
		m.amounts = []int64{int64(either.Grouped)}
	} else if err == nil {
		m.amounts = []int64{int64(amount)}
	}
	return m
}

func (m *matcher) matches(p *Payment, data []byte) bool {
	if m.state != "" && p.State != m.state {
		return false
	}
	// Only the end of an alias is an id that users know.
	endsAlias := func(alias string) bool { return strings.HasSuffix(strings.ToLower(alias), ":"+m.text) }
	if slices.Contains(m.amounts, p.Amount) || slices.ContainsFunc(p.Aliases, endsAlias) {
		return true
	}

	ids, words := []string{p.ID, p.Reference}, []string{}
	if !hasMadeUpReference(p) {
		words = append(words, p.Reference)
	}
	if m.mayHold(data) || strings.Contains(strings.ToLower(p.Reference), string(m.clue)) {
		info := m.infos[p.Provider]
		ids = appendTexts(ids, gjson.GetManyBytes(data, info.SearchIDs...))
		words = appendTexts(words, gjson.GetManyBytes(data, info.SearchWords...))
	}
	all := strings.ToLower(strings.Join(words, " "))
	isMissing := func(word string) bool { return !strings.Contains(all, word) }
	return !slices.ContainsFunc(m.words, isMissing) || slices.ContainsFunc(ids, m.isPartOf)
}

// hasMadeUpReference reports whether the shop gave none, so that an id stands in for it.
func hasMadeUpReference(p *Payment) bool {
	isReference := func(alias string) bool { return strings.HasSuffix(alias, "/"+p.Reference) }
	return p.Reference == p.ID || slices.ContainsFunc(p.Aliases, isReference)
}

func (m *matcher) isPartOf(id string) bool {
	id = strings.ToLower(id)
	return id == m.text || len(m.text) >= shortestIDPart && strings.Contains(id, m.text)
}

func (m *matcher) mayHold(data []byte) bool {
	m.lowered = append(m.lowered[:0], data...)
	for i, b := range m.lowered {
		if 'A' <= b && b <= 'Z' {
			m.lowered[i] = b + 'a' - 'A'
		}
	}
	return bytes.Contains(m.lowered, m.clue)
}

// appendTexts adds the strings among some JSON values, at any depth.
func appendTexts(texts []string, values []gjson.Result) []string {
	for _, value := range values {
		switch value.Type {
		case gjson.String:
			texts = append(texts, value.Str)
		case gjson.JSON:
			texts = appendTexts(texts, value.Get("@values").Array())
		}
	}
	return texts
}
