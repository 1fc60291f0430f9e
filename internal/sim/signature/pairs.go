package signature

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// Pair is one parameter of a query or a form.
type Pair struct {
	Name, Value string // decoded
	Raw         string // name=value, as it was sent
}

// Pairs keep their order and their bytes.
type Pairs []Pair

// ParsePairs reads as web frameworks do: what cannot be decoded stays as it is.
func ParsePairs(raw string) (pairs Pairs) {
	decode := func(text string) string {
		if decoded, err := url.QueryUnescape(text); err == nil {
			return decoded
		}
		return text
	}
	for pair := range strings.SplitSeq(raw, "&") {
		if name, value, _ := strings.Cut(pair, "="); pair != "" {
			pairs = append(pairs, Pair{decode(name), decode(value), pair})
		}
	}
	return pairs
}

// NewPair encodes a parameter as a form does.
func NewPair(name, value string) Pair {
	return Pair{name, value, url.QueryEscape(name) + "=" + url.QueryEscape(value)}
}

func percentEncode(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

func (pairs Pairs) index(name string) int {
	return slices.IndexFunc(pairs, func(p Pair) bool { return p.Name == name })
}

// Has reports whether there is a parameter with this name.
func (pairs Pairs) Has(name string) bool { return pairs.index(name) >= 0 }

// Get returns the first value with this name, or "".
func (pairs Pairs) Get(name string) string {
	if i := pairs.index(name); i >= 0 {
		return pairs[i].Value
	}
	return ""
}

// Once says which of the names is missing or repeated, if any.
func (pairs Pairs) Once(names ...string) (flaw string) {
	for _, name := range names {
		switch n := len(pairs) - len(pairs.Without(name)); {
		case n == 0:
			return fmt.Sprintf("there is no %.60q parameter", name)
		case n > 1:
			return fmt.Sprintf("there are %d %.60q parameters, and must be one", n, name)
		}
	}
	return ""
}

// Without returns a copy that lacks a parameter.
func (pairs Pairs) Without(name string) Pairs {
	return slices.DeleteFunc(slices.Clone(pairs), func(p Pair) bool { return p.Name == name })
}

// With returns a copy in which a parameter is replaced where it stands, or added.
func (pairs Pairs) With(name, value string) Pairs {
	at := pairs.index(name)
	if at < 0 {
		at = len(pairs)
	}
	return slices.Insert(pairs.Without(name), at, NewPair(name, value))
}

// Sorted returns a copy in the order of the names' bytes.
func (pairs Pairs) Sorted() Pairs {
	return slices.SortedStableFunc(slices.Values(pairs), func(a, b Pair) int { return strings.Compare(a.Name, b.Name) })
}

// Encoded writes the pairs as they were sent.
func (pairs Pairs) Encoded() string { return pairs.join("&", asSent) }

// Decoded writes the pairs as name=value, with no encoding.
func (pairs Pairs) Decoded(separator string) string { return pairs.join(separator, decoded) }

func asSent(p Pair) string  { return p.Raw }
func decoded(p Pair) string { return p.Name + "=" + p.Value }

func (pairs Pairs) join(separator string, write func(Pair) string) string {
	written := make([]string, len(pairs))
	for i, p := range pairs {
		written[i] = write(p)
	}
	return strings.Join(written, separator)
}
