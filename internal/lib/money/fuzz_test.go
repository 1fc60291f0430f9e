package money

import (
	"math/big"
	"regexp"
	"testing"
)

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"19.99", "0", "-1.5", "1e2", "1.005", "999999999.99", "1000000000", "1_0", ".5", "5.", "1e-60", "1,00", "", ".-5", ".+5"} {
		f.Add(seed)
	}
	number := regexp.MustCompile(`^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$`)
	plain := regexp.MustCompile(`^[0-9]{1,9}(\.[0-9]{1,2})?$`)
	f.Fuzz(func(t *testing.T, text string) {
		cents, err := Parse(text)
		if err != nil {
			if plain.MatchString(text) {
				t.Fatal(err)
			}
			return
		}
		want, ok := new(big.Rat).SetString(text)
		if !number.MatchString(text) || !ok || want.Cmp(big.NewRat(int64(cents), 100)) != 0 || cents > Max || cents < -Max {
			t.Fatalf("%q was read as %s", text, cents)
		}
		for _, written := range []string{cents.String(), cents.Short()} {
			if again, err := Parse(written); err != nil || again != cents {
				t.Fatalf("%d cents were written as %s, and read as %d, %v", cents, written, again, err)
			}
		}
	})
}
