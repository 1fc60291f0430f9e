package inbank

import (
	"strings"
	"testing"
)

func TestOnlyRoundingAndRealVATRatesAreAllowed(t *testing.T) {
	// 281.45 is 349.00 without 24% VAT. The sandbox has added 21%.
	prices := netPrices{total: 340_55, net: 281_45, vat: 59_10, count: 1}
	for total, want := range map[int64]string{
		340_56: "a cent off",
		349_00: "inbank.vatRate to 0.24",
		346_18: "23% VAT",
		340_57: "",
		349_02: "",
		281_45: "", // the gross price was sent as the net one
	} {
		if got := prices.allow(total); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("a total of %d gives %q, want %q", total, got, want)
		}
	}
}
