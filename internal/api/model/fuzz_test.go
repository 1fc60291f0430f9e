package model_test

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/model"
)

func FuzzParseDuration(f *testing.F) {
	for _, seed := range []string{"30d", "1d12h", "-90m", "0", "106751d23h47m16s", "106752d", "1.5d", "d", "1d-1h", "1h1d", "10m0s", "1h0m10s", "1d0"} {
		f.Add(seed)
	}
	days := regexp.MustCompile(`^(-?)([0-9]+)d`)
	f.Fuzz(func(t *testing.T, text string) {
		got, err := model.ParseDuration(text)
		if err != nil {
			return
		}
		// Go's own parser must agree, once the days are hours.
		inHours := text
		if m := days.FindStringSubmatch(text); m != nil {
			n, _ := strconv.Atoi(m[2])
			inHours = m[1] + strconv.Itoa(n*24) + "h"
			if text != m[0]+"0" {
				inHours += strings.TrimPrefix(text, m[0])
			}
		}
		if want, err := time.ParseDuration(inHours); err != nil || want != time.Duration(got) {
			t.Fatalf("%q was read as %s, want %s, %v", text, got, want, err)
		}
		if again, err := model.ParseDuration(got.String()); err != nil || again != got {
			t.Fatalf("%q was written as %s, and read as %s, %v", text, got, again, err)
		}
	})
}

func FuzzBodyKeepsItsBytes(f *testing.F) {
	for _, seed := range []string{"", `{"base64": "AA=="}`, "\xff", "<\u2028\x00>"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, want []byte) {
		var got model.Body
		data, err := json.Marshal(model.Body(want))
		if err != nil || json.Unmarshal(data, &got) != nil || !bytes.Equal(got, want) {
			t.Fatalf("%q was written as %s, and read as %q, %v", want, data, got, err)
		}
	})
}
