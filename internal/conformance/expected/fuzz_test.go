package expected

import (
	"os"
	"testing"
)

func FuzzAnUpdatedFileExpectsTheRun(f *testing.F) {
	for _, text := range []string{"", "a/paid # known\r\nb/paid", "\ufeffforged\n\n# note", "A/PAID warned\npaid", "a/polite\u200b\r", "a/paid twice"} {
		f.Add(text)
	}
	const outcomes = "a/paid=failed b/paid=warned a/polite=passed a/forged/x=failed a/forged/y=passed"
	f.Fuzz(func(t *testing.T, text string) {
		list, err := read(t, text)
		if err != nil {
			return
		}
		if _, err := list.Update(runOf(outcomes)); err != nil {
			t.Fatal(err)
		}
		written, err := os.ReadFile(list.path)
		if err != nil {
			t.Fatal(err)
		}
		list, err = read(t, string(written))
		if err != nil {
			t.Fatalf("%q became %q, which cannot be read: %v", text, written, err)
		}
		if change, err := list.Update(runOf(outcomes)); err != nil || change != (Change{}) {
			t.Errorf("%q became %q, which the same run changes again: %+v, %v", text, written, change, err)
		}
	})
}
