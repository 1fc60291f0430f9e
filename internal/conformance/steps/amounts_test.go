package steps

import "testing"

func TestTooLittle(t *testing.T) {
	t.Parallel()
	for price, want := range map[int64]int64{240_00: 90_00, 100_00: 90_00, 1499_95: 900_00, 19_99: 9_00, 8_20: 90, 8: 4} {
		if got := TooLittle(price); got != want {
			t.Errorf("TooLittle(%d) = %d, want %d", price, got, want)
		}
	}
}
