package runner

import "testing"

func TestTicketsAreGrantedInOrderAndByScope(t *testing.T) {
	l := &lock{limit: 3}
	tickets := []*ticket{
		l.draw(scopeOrder, "a"), l.draw(scopeOrder, "a"), l.draw(scopeAccount, "a"), l.draw(scopeOrder, "a"),
		l.draw(scopeOrder, "b"), l.draw(scopeOrder, "b"), l.draw(scopeShop, "b"), l.draw(scopeOrder, "c"),
	}
	// The tickets are released from left to right. An x is one that is granted.
	for i, want := range []string{"xx..x...", "x..xx..", "x.xx..", "xxx..", "xx..", "x..", "x.", "x"} {
		got := ""
		for _, waiting := range tickets[i:] {
			got += map[bool]string{true: "x", false: "."}[waiting.granted]
		}
		if got != want {
			t.Errorf("after %d releases: got %s, want %s", i, got, want)
		}
		l.release(tickets[i])
	}
}
