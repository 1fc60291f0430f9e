package signature

import (
	"crypto"
	"fmt"
	"strings"
	"testing"
)

// costly are the texts that give the search most to try.
func costly() map[string]Claim {
	claim := func(text string, part func(string) Part) Claim {
		return Claim{
			Method: Method{crypto.SHA256, Hex}, Key: Key{Name: "key", Value: "secret"}, Signed: text, Given: strings.Repeat("7", 64),
			Parts: func() []Part { return []Part{Stamped("1558432800", strings.TrimSpace), part(text)} },
		}
	}
	query := func(pairs, size int) (text string) {
		for i := range pairs {
			text += fmt.Sprintf("&p%d=%s", pairs-i, strings.Repeat("%20", size))
		}
		return text[1:]
	}
	body := func(text string) Part { return JSON("the body", text) }
	return map[string]Claim{
		"usual link": claim(query(5, 5), Query),
		"long link":  claim(query(mostVaried, 330), Query),
		"many pairs": claim(query(2000, 1), Query),
		"wide JSON":  claim(strings.Repeat("[", deepestJSON)+strings.Repeat("0,", 32000)+"0"+strings.Repeat("]", deepestJSON), body),
		"deep JSON":  claim(strings.Repeat("[", 32000)+strings.Repeat("]", 32000), body),
		"1 MiB":      claim(strings.Repeat("x", 1<<20), body),
	}
}

func TestTheWorkIsBounded(t *testing.T) {
	t.Parallel()
	for name, claim := range costly() {
		s, hashed := newSearch(claim, nil), 0
		for i, a := range s.algorithms {
			s.algorithms[i].digest = func(_, text []byte) []byte {
				hashed += len(text)
				return make([]byte, a.size)
			}
		}
		if found := s.run(); found != nil || hashed == 0 || hashed > budget || s.cutShort == (name == "usual link") {
			t.Errorf("%s: found %v after %d bytes; cut short: %v", name, found, hashed, s.cutShort)
		}
	}
	if hint := costly()["1 MiB"].Diagnose(nil).Hint(); len(hint) > 1900 || !strings.Contains(hint, "too long to try") {
		t.Errorf("the hint has %d bytes: %.200s", len(hint), hint)
	}
}

func BenchmarkDiagnose(b *testing.B) {
	for name, claim := range costly() {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				claim.Diagnose(nil)
			}
		})
	}
}
