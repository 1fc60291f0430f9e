package money

import (
	"math/big"
	"testing"
)

func FuzzParseIsExact(f *testing.F) {
	for _, text := range []string{"12", "12.3", "0.05", "1.005", "-1", "1.-5", "1e3", "92233720368547758.08"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cents, err := Parse(text)
		if err != nil {
			return
		}
		if want, ok := new(big.Rat).SetString(text); !ok || want.Cmp(big.NewRat(cents, 100)) != 0 {
			t.Errorf("%q was read as %d cents", text, cents)
		}
	})
}
