package driver

import "testing"

func TestNobodyJoinsAControlOrderWhoseMessageIsSent(t *testing.T) {
	var cs controls
	first, pays := cs.join("callback")
	if early, paysToo := cs.join("callback"); !pays || paysToo || early != first {
		t.Error("two scenarios do not share a control order that is yet to be sent")
	}
	if other, _ := cs.join("return"); other == first {
		t.Error("two channels share a control order")
	}
	cs.seal("callback")
	if late, pays := cs.join("callback"); !pays || late == first {
		t.Error("a scenario was given a control order that went out before its own messages")
	}
}
