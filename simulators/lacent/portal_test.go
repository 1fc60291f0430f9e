package lacent_test

import (
	"testing"
)

const backOffice = "/_sandbox/ui/demo/portals/lacent"

func TestRefundsArePaged(t *testing.T) {
	s := newShop(t)
	id := s.paid(100_00)
	for cents := range 51 {
		s.refund(id, id, cents+1)
	}
	first := s.Open(backOffice + "/refunds")
	same(t, first.Find("tbody tr").Length(), 50)
	last := s.Open("/_sandbox/ui/demo/" + first.Find("#older").AttrOr("href", ""))
	same(t, []any{last.Find("tbody td:nth-child(3)").Text(), last.Find("#older").Length()}, []any{"€0.01", 0})
}
