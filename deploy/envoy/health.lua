-- A gRPC health check names its service in the body, which routes cannot see. This copies the
-- name to a header, which they can.
function envoy_on_request(call)
  local path = call:headers():get(":path") or ""
  if path:find("/grpc.health.v1.Health/", 1, true) == 1 then
    local body = call:body()
    local assignment = body and body:getBytes(0, body:length()):find("AssignmentService")
    call:headers():replace("x-cellplan-service", assignment and "assignment" or "clustering")
  end
end
