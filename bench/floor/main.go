// Command floor answers every request with 201 and a fresh UUID, and does
// nothing else. No server built on net/http can be faster.
package main

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"os"

	"github.com/google/uuid"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: floor ADDRESS")
	}
	log.Fatal(http.ListenAndServe(os.Args[1], http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(http.StatusCreated)
		fmt.Fprintf(w, `{"uuid":"%s","status":"pending"}`, uuid.NewString())
	})))
}
