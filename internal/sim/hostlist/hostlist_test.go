package hostlist

import "testing"

func TestOnlyAListedAddressMayHaveBrackets(t *testing.T) {
	if list, err := ParseList([]string{"[::1]"}); err != nil || !list.Has("::1") {
		t.Errorf("a list does not take [::1]: %v", err)
	}
	if _, err := ParseList([]string{"[10.0.0.0/8]"}); err == nil {
		t.Error("a list takes a network in brackets")
	}
	if network, err := ParseNetwork("[::1]"); err == nil {
		t.Errorf("[::1] was read as the network %s", network)
	}
}
