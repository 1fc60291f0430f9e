package wire

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"

	"paysandbox/internal/conformance/outbound"
)

// From https://dev.mysql.com/doc/dev/mysql-server/latest/PAGE_PROTOCOL.html
const (
	mysqlHeader = 4 // three bytes of length, and a sequence number

	clientCompress        = 1 << 5
	clientSSL             = 1 << 11
	clientZstd            = 1 << 26
	clientQueryAttributes = 1 << 27

	comQuery   = 0x03
	comPrepare = 0x16
	comExecute = 0x17
	comClose   = 0x19

	// lastPrepared is MariaDB's id for the statement whose answer has not come yet.
	lastPrepared = math.MaxUint32
)

// mysql reads the protocol of MySQL and MariaDB. Its libraries are whole clients or
// servers, which cannot read somebody else's connection.
type mysql struct {
	dialect
	// capabilities are the server's, and after the handshake those of both sides.
	capabilities uint32
	greeted      bool
	prepared     map[uint32]*mysqlStatement
	// preparing wait for their ids, and head has the start of the server's answer.
	preparing *mysqlStatement
	head      []byte
}

type mysqlStatement struct {
	sql string
	// types has two bytes for each parameter. A client sends them only when they change.
	types []byte
}

func isMySQLGreeting(data []byte) bool {
	const version = 10
	return len(data) > mysqlHeader && data[2] == 0 && data[3] == 0 && data[4] == version
}

func newMySQL(greeting []byte) *mysql {
	_, rest, _ := bytes.Cut(greeting[mysqlHeader:], []byte{0}) // the server's version
	f := fields{data: rest}
	f.take(4 + 8 + 1) // the connection's id, and a part of the challenge
	lower := f.integer(2)
	f.take(1 + 2) // the character set and the status
	upper := f.integer(2)
	return &mysql{
		dialect:      dialect{tokens: mysqlTokens, quotes: `'"`},
		capabilities: uint32(upper<<16 | lower), prepared: map[uint32]*mysqlStatement{},
	}
}

func (m *mysql) answer(data []byte) {
	const needed = mysqlHeader + 1 + 4 // a status and an id
	if m.preparing == nil {
		return
	}
	m.head = append(m.head, data[:min(len(data), needed)]...)
	if len(m.head) < needed {
		return
	}
	if m.head[mysqlHeader] == 0 {
		remember(m.prepared, binary.LittleEndian.Uint32(m.head[mysqlHeader+1:]), m.preparing)
	}
	m.preparing, m.head = nil, nil
}

func (m *mysql) next(data []byte) (int, *outbound.Call, error) {
	if len(data) < mysqlHeader {
		return 0, nil, nil
	}
	size := mysqlHeader + int(binary.LittleEndian.Uint32(data)&0xffffff)
	if len(data) < size {
		return 0, nil, nil
	}
	f := &fields{data: data[mysqlHeader:size]}
	switch sequence := data[3]; {
	case !m.greeted:
		return size, nil, m.handshake(f)
	case sequence > 0:
		return size, nil, nil // a password, or more of a long command
	}
	return size, m.command(f), nil
}

func (m *mysql) handshake(f *fields) error {
	m.greeted = true
	m.capabilities &= uint32(f.integer(4))
	switch {
	case m.capabilities&clientSSL != 0:
		return errEncrypted
	case m.capabilities&(clientCompress|clientZstd) != 0:
		return errUnreadable
	}
	return nil
}

func (m *mysql) command(f *fields) *outbound.Call {
	switch f.integer(1) {
	case comQuery:
		if m.capabilities&clientQueryAttributes != 0 {
			count := f.length()
			f.length() // the number of sets, which is always one
			m.values(f, &mysqlStatement{}, count)
		}
		return m.sqlCall(string(f.data), nil)
	case comPrepare:
		m.preparing = &mysqlStatement{sql: string(f.data)}
		m.prepared[lastPrepared] = m.preparing
	case comExecute:
		return m.execute(f)
	case comClose:
		delete(m.prepared, uint32(f.integer(4)))
	}
	return nil
}

func (m *mysql) execute(f *fields) *outbound.Call {
	statement := m.prepared[uint32(f.integer(4))]
	if statement == nil {
		return m.sqlCall("EXECUTE", nil)
	}
	f.take(1 + 4) // flags, and a count that is always one
	count := 0
	for _, token := range m.tokens.FindAllString(statement.sql, -1) {
		if token == "?" {
			count++
		}
	}
	if m.capabilities&clientQueryAttributes != 0 && len(f.data) > 0 {
		count = f.length()
	}
	return m.sqlCall(statement.sql, m.values(f, statement, count))
}

// values reads a statement's parameters, as far as they can be read.
func (m *mysql) values(f *fields, statement *mysqlStatement, count int) []string {
	if count == 0 || count > len(f.data)*8 {
		return nil
	}
	nulls := f.take((count + 7) / 8)
	if hasTypes := f.integer(1) == 1; hasTypes {
		statement.types = nil
		for range count {
			statement.types = append(statement.types, f.take(2)...)
			if m.capabilities&clientQueryAttributes != 0 {
				f.take(f.length()) // its name
			}
		}
	}
	var values []string
	for i := range min(count, len(statement.types)/2, len(nulls)*8) {
		if nulls[i/8]&(1<<(i%8)) != 0 {
			values = append(values, "NULL")
		} else {
			values = append(values, f.value(statement.types[2*i]))
		}
	}
	return values
}

// fields reads a packet from its start. Past its end, everything is empty or zero.
type fields struct{ data []byte }

func (f *fields) take(n int) []byte {
	taken := f.data[:min(n, len(f.data))]
	f.data = f.data[len(taken):]
	return taken
}

func (f *fields) integer(size int) uint64 {
	var padded [8]byte
	copy(padded[:], f.take(size))
	return binary.LittleEndian.Uint64(padded[:])
}

// length reads an integer whose first byte says how long it is.
func (f *fields) length() int {
	n := f.integer(1)
	switch n {
	case 0xfc:
		n = f.integer(2)
	case 0xfd:
		n = f.integer(3)
	case 0xfe:
		n = f.integer(8)
	}
	return int(min(n, maxMessage))
}

func (f *fields) value(columnType byte) string {
	const tiny, short, long, float, double, null, longLong, int24, year = 1, 2, 3, 4, 5, 6, 8, 9, 13
	switch columnType {
	case tiny:
		return fmt.Sprint(int8(f.integer(1)))
	case short, year:
		return fmt.Sprint(int16(f.integer(2)))
	case long, int24:
		return fmt.Sprint(int32(f.integer(4)))
	case longLong:
		return fmt.Sprint(int64(f.integer(8)))
	case float:
		return fmt.Sprint(math.Float32frombits(uint32(f.integer(4))))
	case double:
		return fmt.Sprint(math.Float64frombits(f.integer(8)))
	case null:
		return "NULL"
	}
	return quoted(f.take(f.length()))
}
