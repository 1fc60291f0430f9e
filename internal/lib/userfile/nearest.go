package userfile

import (
	"slices"
	"strings"
)

// Nearest returns the key that is fewest edits away, whatever the case and the
// word separators. A key that holds the word, as apiKey holds key, is nearer
// than an unrelated one of its length.
func Nearest(word string, keys []string) string {
	const longest = 100
	plain := func(s string) string {
		return strings.NewReplacer("_", "", "-", "", " ", "").Replace(strings.ToLower(s[:min(len(s), longest)]))
	}
	cost := func(key string) int {
		a, b := plain(word), plain(key)
		if min(len(a), len(b)) > 2 && (strings.Contains(a, b) || strings.Contains(b, a)) {
			return min(Edits(a, b), 2)
		}
		return Edits(a, b)
	}
	return slices.MinFunc(keys, func(a, b string) int { return cost(a) - cost(b) })
}

// Edits counts the characters that must be added, dropped or changed to turn a into b.
func Edits(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j+1]+1, row[j]+1)
		}
	}
	return row[len(b)]
}
