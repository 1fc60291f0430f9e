package model_test

import (
	"testing"
	"time"

	"paysandbox/internal/api/model"
)

func TestDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0s": 0, "500ms": 500 * time.Millisecond, "10m": 10 * time.Minute, "1h30m": 90 * time.Minute,
		"30d": 720 * time.Hour, "1d12h": 36 * time.Hour, "-1d1h": -25 * time.Hour,
	} {
		got, err := model.ParseDuration(text)
		again, _ := model.ParseDuration(got.String())
		if time.Duration(got) != want || again != got || err != nil {
			t.Errorf("%q reads as %v (%v), and then as %v; want %v", text, got, err, again, want)
		}
	}
	for _, text := range []string{"", "d", "5", "1.5d", "1d-1h", "--1h", "1w", "106752d", "106751d24h"} {
		if got, err := model.ParseDuration(text); err == nil {
			t.Errorf("%q reads as %v, want an error", text, got)
		}
	}
}
