package config

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func answering(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, body) }
}

func readHook(extract string) string {
	return "hooks:\n  read:\n    - get: /order\n      extract: {status: {json: status}, " + extract + "}\n"
}

func TestEffectsAreReadByName(t *testing.T) {
	own := readHook("effects.stock: {json: taken}, effects.mails: {json: sent, count: true}")
	for name, c := range map[string]struct {
		file, answer string
		want         map[string]int64
		mistake      string
	}{
		"standard":       {answer: `"effects": {"stock": 2, "mails": 0, "a.b": "1", "unknown": null}`, want: map[string]int64{"stock": 2, "mails": 0, "a.b": 1}},
		"left out":       {answer: `"fulfilments": 1`},
		"PHP's empty":    {answer: `"effects": []`},
		"not an object":  {answer: `"effects": 3`, mistake: `"effects" to be counts by name`},
		"negative":       {answer: `"effects": {"stock": -1}`, mistake: `"effects.stock" to be a whole number`},
		"a fraction":     {answer: `"effects": {"stock": 1.5}`, mistake: `"effects.stock" to be a whole number`},
		"extracted":      {file: own, answer: `"taken": 1, "sent": ["a", "b"]`, want: map[string]int64{"stock": 1, "mails": 2}},
		"a wrong source": {file: own, answer: `"sent": []`, mistake: "found no effects.stock"},
	} {
		t.Run(name, func(t *testing.T) {
			s, session := drive(t, c.file, answering(`{"status": "paid", `+c.answer+`}`))
			state, err := s.Read(t.Context(), session)
			if (err != nil) != (c.mistake != "") || !strings.Contains(fmt.Sprint(err), c.mistake) {
				t.Fatalf("got the error %v, want %q", err, c.mistake)
			}
			if diff := cmp.Diff(c.want, state.Effects); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestSumAddsUpAmounts(t *testing.T) {
	file := readHook("refunded: {json: refunds, sum: true}")
	for refunds, want := range map[string]int64{`[]`: 0, `["-0.10", "-1 000,20"]`: 100030} {
		s, session := drive(t, file, answering(`{"status": "paid", "refunds": `+refunds+`}`))
		state, err := s.Read(t.Context(), session)
		if err != nil || *state.Refunded != want {
			t.Errorf("%s gives %+v, %v; want %d refunded", refunds, state, err, want)
		}
	}
	s, session := drive(t, file, answering(`{"status": "paid", "refunds": ["1.00", "soon"]}`))
	if _, err := s.Read(t.Context(), session); err == nil || !strings.Contains(err.Error(), `refunded: "soon" is not one amount`) {
		t.Errorf("a word among the amounts gives %v", err)
	}
}

func TestMistakesInEffectsAndSumsAreRefused(t *testing.T) {
	for file, want := range map[string]string{
		readHook("effect.stock: {json: n}"):                                  "effects.NAME",
		readHook("effects: {json: n}"):                                       "effects.NAME",
		readHook("effects.: {json: n}"):                                      "effects.NAME",
		readHook("refunded: {json: n, sum: true, count: true}"):              "does not go with count",
		"hooks: {refund: [{post: /r, extract: {effects.stock: {json: n}}}]}": "is it misspelt",
	} {
		if _, err := load(t, file, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q, for:\n%s", err, want, file)
		}
	}
}
