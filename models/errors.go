package models

import "fmt"

// ErrorCode is the extensions.code of a GraphQL error.
type ErrorCode string

const (
	CodeUnauthenticated ErrorCode = "UNAUTHENTICATED"
	CodeForbidden       ErrorCode = "FORBIDDEN"
	CodeNotFound        ErrorCode = "NOT_FOUND"
	CodeInvalidInput    ErrorCode = "INVALID_INPUT"
	CodeConflict        ErrorCode = "CONFLICT"
	CodeLimitExceeded   ErrorCode = "LIMIT_EXCEEDED"
	CodeInternal        ErrorCode = "INTERNAL"
)

// Error is a failure whose message is written for the user. The API hides the text of any other error.
type Error struct {
	Code    ErrorCode
	Field   string // the input at fault, if any
	Message string
}

func (e *Error) Error() string { return e.Message }

// Errorf makes an Error about one input field, or about none if field is empty.
func Errorf(code ErrorCode, field, format string, args ...any) error {
	return &Error{Code: code, Field: field, Message: fmt.Sprintf(format, args...)}
}

// Invalid makes an INVALID_INPUT error whose message starts with the field's name.
func Invalid(field, format string, args ...any) error {
	return Errorf(CodeInvalidInput, field, "%s %s", field, fmt.Sprintf(format, args...))
}
