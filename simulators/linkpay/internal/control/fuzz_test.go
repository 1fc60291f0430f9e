package control

import (
	"encoding/csv"
	"strings"
	"testing"
)

func FuzzCellsStayText(f *testing.F) {
	for _, seed := range []string{"=1", "a;=1;", "a,\" +1", "\n-1", "Ltd, -5%"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, value string) {
		if strings.ReplaceAll(asText(value), "'", "") != strings.ReplaceAll(value, "'", "") {
			t.Fatalf("%q became %q", value, asText(value))
		}
		var row strings.Builder
		if err := csv.NewWriter(&row).WriteAll([][]string{{"first", asText(value)}}); err != nil {
			t.Fatal(err)
		}
		// The worst reader splits at every separator, and heeds no quotes.
		isSeparator := func(r rune) bool { return strings.ContainsRune(",;\t\r\n", r) }
		for _, cell := range strings.FieldsFunc(row.String(), isSeparator) {
			if strings.IndexAny(strings.TrimLeft(cell, ` "`), "=+-@") == 0 {
				t.Fatalf("%q hides a formula in %q", value, row.String())
			}
		}
	})
}
