package model

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const day = 24 * time.Hour

// Duration is a time.Duration that is written as text, and knows days.
type Duration time.Duration

// ParseDuration reads Go's durations ("90m"), with whole days in front if
// wanted ("30d", "1d12h").
func ParseDuration(text string) (Duration, error) {
	bad := fmt.Errorf(`%q is not a duration: write it like "500ms", "72h" or "30d", up to 292 years`, text)
	unsigned, negative := strings.CutPrefix(text, "-")
	var total time.Duration
	days, rest, hasDays := strings.Cut(unsigned, "d")
	if hasDays {
		n, err := strconv.ParseUint(days, 10, 64)
		if err != nil || n > uint64(math.MaxInt64/day) {
			return 0, bad
		}
		total = time.Duration(n) * day
	} else {
		rest = unsigned
	}
	if rest != "" || !hasDays {
		d, err := time.ParseDuration(rest)
		if err != nil || strings.ContainsAny(rest, "+-") || total+d < total {
			return 0, bad
		}
		total += d
	}
	if negative {
		total = -total
	}
	return Duration(total), nil
}

func (d Duration) String() string {
	t := time.Duration(d)
	if t != 0 && t%day == 0 {
		return fmt.Sprintf("%dd", t/day)
	}
	text := t.String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	if strings.HasSuffix(text, "h0m") {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDuration(string(text))
	return err
}
