package signature

import (
	"slices"
	"strings"
)

const (
	mostPermuted = 6  // up to this many parameters, every order is tried
	mostVaried   = 64 // up to this many, each one is tried moved and left out
)

const otherOrder Mistake = "the parameters were signed in another order"

// spelling is a way to write a parameter.
type spelling struct {
	mistake Mistake
	write   func(Pair) string
}

func formEncoded(p Pair) string    { return NewPair(p.Name, p.Value).Raw }
func percentEncoded(p Pair) string { return percentEncode(p.Name) + "=" + percentEncode(p.Value) }

// Query is a part that holds a query, which is signed as it is sent.
func Query(raw string) Part {
	const again = "the query was signed in another URL-encoding than it was sent in"
	p := list(raw, ParsePairs(raw), nil, "&", []spelling{
		{"", asSent},
		{"the query was signed before it was URL-encoded", decoded},
		{again + ", with + for a space", func(p Pair) string { return strings.ReplaceAll(p.Raw, "%20", "+") }},
		{again + ", with %20 for a space", func(p Pair) string { return strings.ReplaceAll(p.Raw, "+", "%20") }},
		{again, formEncoded},
		{again, percentEncoded},
		{again, func(p Pair) string { return strings.ReplaceAll(p.Raw, "%40", "@") }},
	})
	p.Or(strings.ReplaceAll(raw, "&", "&amp;"), "the query was signed with &amp; between its parameters")
	return p
}

// Values is a part that holds parameters as name=value, not URL-encoded. sent is
// the same parameters in the order that they travel in.
func Values(signed, sent Pairs, separator string) Part {
	const encoded = "the values were signed URL-encoded, and must be decoded first"
	p := list(signed.Decoded(separator), signed, sent, separator, []spelling{
		{"", decoded}, {encoded, asSent}, {encoded, formEncoded}, {encoded, percentEncoded},
	})
	for _, other := range []string{"&", ";", ",", ""} {
		p.Or(signed.Decoded(other), mistakef("the parameters were joined by %q instead of %q", other, separator))
	}
	p.Or(p.Right+separator, mistakef("a %q was signed after the last parameter", separator))
	return p
}

// list makes the part for a list of parameters. The first spelling is the right one.
func list(right string, pairs, sent Pairs, separator string, spellings []spelling) Part {
	p := Part{Right: right}
	for _, s := range spellings[1:] {
		p.Or(pairs.join(separator, s.write), s.mistake)
	}
	write := func(pairs Pairs) string { return pairs.join(separator, spellings[0].write) }
	reorder := func(other Pairs, mistake Mistake) {
		p.Or(write(other), mistake)
		for _, s := range spellings[1:] {
			p.Or(other.join(separator, s.write), mistake+"; and "+s.mistake)
		}
	}
	reorder(pairs.Sorted(), otherOrder+", sorted by name")
	if sent != nil {
		reorder(sent, otherOrder+", the one that they are sent in")
	}
	filled := slices.DeleteFunc(slices.Clone(pairs), func(p Pair) bool { return p.Value == "" })
	p.Or(write(filled), "the empty parameters were left out")
	if len(pairs) > mostVaried {
		return p
	}
	p.Rare = func(yield func(string, Mistake) bool) {
		for i, pair := range pairs {
			rest := slices.Delete(slices.Clone(pairs), i, i+1)
			if !yield(write(rest), mistakef("%s was left out, or added after signing", nameOf(pair))) {
				return
			}
		}
		for other := range pairs.orders {
			if !yield(write(other), otherOrder) {
				return
			}
		}
	}
	return p
}

// orders yields every order of a few pairs. Of more, it yields the reverse, and
// those in which one pair has moved.
func (pairs Pairs) orders(yield func(Pairs) bool) {
	if len(pairs) <= mostPermuted {
		permute(slices.Clone(pairs), 0, yield)
		return
	}
	reversed := slices.Clone(pairs)
	slices.Reverse(reversed)
	if !yield(reversed) {
		return
	}
	for from, pair := range pairs {
		for to := range pairs {
			rest := slices.Delete(slices.Clone(pairs), from, from+1)
			if !yield(slices.Insert(rest, to, pair)) {
				return
			}
		}
	}
}

func permute(pairs Pairs, fixed int, yield func(Pairs) bool) bool {
	if fixed == len(pairs) {
		return yield(pairs)
	}
	for i := fixed; i < len(pairs); i++ {
		pairs[fixed], pairs[i] = pairs[i], pairs[fixed]
		if !permute(pairs, fixed+1, yield) {
			return false
		}
		pairs[fixed], pairs[i] = pairs[i], pairs[fixed]
	}
	return true
}

// nameOf gives a parameter's name whole or not at all. If the name were cut or
// escaped, hide could no longer find a secret in it.
func nameOf(p Pair) string {
	if len(p.Name) > 60 || percentEncode(p.Name) != p.Name {
		return "a parameter"
	}
	return "the parameter " + p.Name
}
