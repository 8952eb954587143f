% Watches handshake.sig: each accepted `send` must give one pulse before the next is accepted. %

process Watch = ( ? boolean send, busy, pulse; ! event overrun, phantom; )
  (| accepted := when (send and not busy)
   | delivered := when pulse
   | owed := accepted default (not delivered)
   | before := owed $1 init false
   | overrun := when (before when accepted)
   | phantom := when ((not before) when delivered)
   |) where event accepted, delivered; boolean owed, before; end;
