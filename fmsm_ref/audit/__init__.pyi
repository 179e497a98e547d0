from .auditing import audit as audit
from .files.records import audit_records as audit_records
from .files.replaying import replay as replay
from .files.suite import export_suite as export_suite
from .pytest_plugin import audit_tests as audit_tests
from .reports.report import AuditReport as AuditReport
from .reports.report import Finding as Finding
from .subjects.opening import Program as Program
