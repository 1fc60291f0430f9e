package orders

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.etcd.io/bbolt"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A copy of an open file is what a kill would leave.
func TestTheFileHasEachChangeAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "orders.db")
	s := must(Open(path))
	defer s.Close()
	o := must(s.Add(Order{Provider: "linkpay", Amount: 5, Forms: []string{"form"}}))
	s.Update(o.ID, func(o *Order) { o.Payment = "first" })
	s.Update(o.ID, func(o *Order) { o.Payment = "second" })
	s.Update(o.ID, func(o *Order) { o.Credit("second", "callback") })
	if err := os.WriteFile(path+".copy", must(os.ReadFile(path)), 0o600); err != nil {
		t.Fatal(err)
	}

	again := must(Open(path + ".copy"))
	defer again.Close()
	want, _ := s.Get(o.ID)
	byPayment, _ := again.ByPayment("linkpay", "first")
	byReference, _ := again.ByReference("linkpay", o.Reference)
	byForm, _ := again.ByForm("form")
	if diff := cmp.Diff([]Order{want, want, want}, []Order{byPayment, byReference, byForm}); diff != "" {
		t.Error(diff)
	}
}

func TestAFailedWriteIsReported(t *testing.T) {
	s := must(Open(filepath.Join(t.TempDir(), "orders.db")))
	o := must(s.Add(Order{}))
	if err := s.file.Close(); err != nil {
		t.Fatal(err)
	}
	s.Update(o.ID, (*Order).Fail)
	if err := s.Saved(); err == nil {
		t.Error("a change that is not on disk counts as saved")
	}
}

func TestAnotherFormatIsLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "orders.db")
	s := must(Open(path))
	err := s.file.Update(func(tx *bbolt.Tx) error { return bucket(tx, metaBucket).Put([]byte(formatKey), []byte("2")) })
	if err != nil || s.Close() != nil {
		t.Fatal(err)
	}
	before := must(os.ReadFile(path))
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), `format "2"`) {
		t.Errorf("got %v", err)
	}
	if !bytes.Equal(before, must(os.ReadFile(path))) {
		t.Error("the file has changed")
	}
}

func TestADamagedFileIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "orders.db")
	s := must(Open(path))
	must(s.Add(Order{}))
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string][]byte{"cut": must(os.ReadFile(path))[:2*os.Getpagesize()], "text": []byte("hello")} {
		if err := os.WriteFile(path+name, data, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path + name); err == nil || !strings.Contains(err.Error(), path+name) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

// A field that is renamed or dropped would lose what earlier files hold.
func TestEveryFieldOfFormatOneIsRead(t *testing.T) {
	decoder := json.NewDecoder(bytes.NewReader(must(os.ReadFile("testdata/format-1.json"))))
	decoder.DisallowUnknownFields()
	var saved record
	if err := decoder.Decode(&saved); err != nil || saved.Order.Standing() != "partly refunded" {
		t.Errorf("got %+v, %v", saved, err)
	}
}
