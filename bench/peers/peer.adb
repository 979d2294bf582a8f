--  The programs of ../workloads that Ada has a construct for: a protected object stands for a
--  monitor, and a task with entries for a synchroniser.
--
--     peer WORKLOAD SIZE

with Ada.Command_Line; use Ada.Command_Line;
with Ada.Long_Long_Integer_Text_IO;
with Ada.Text_IO;

procedure Peer is
   subtype Number is Long_Long_Integer;

   type Workload is
     (Monitor_Call, Monitor_Contended, Buffer_Monitor, Buffer_Synchroniser, Rendezvous);

   Size : constant Number := Number'Value (Argument (2));

   protected Total is
      procedure Add (X : Number);
      function Value return Number;
   private
      Sum : Number := 0;
   end Total;

   protected body Total is
      procedure Add (X : Number) is
      begin
         Sum := Sum + X;
      end Add;

      function Value return Number is (Sum);
   end Total;

   procedure Count (Clients : Positive) is
      task type Client;
      task body Client is
      begin
         for K in 1 .. Size loop
            Total.Add (K);
         end loop;
      end Client;

      Team : array (1 .. Clients) of Client with Unreferenced;
   begin
      null;
   end Count;

   type Position is mod 16;
   type Slots is array (Position) of Number;
   type Ring is record
      Slot       : Slots;
      Head, Tail : Position := 0;
      Length     : Natural := 0;
   end record;

   procedure Push (Items : in out Ring; X : Number) is
   begin
      Items.Slot (Items.Tail) := X;
      Items.Tail := Items.Tail + 1;
      Items.Length := Items.Length + 1;
   end Push;

   procedure Pop (Items : in out Ring; X : out Number) is
   begin
      X := Items.Slot (Items.Head);
      Items.Head := Items.Head + 1;
      Items.Length := Items.Length - 1;
   end Pop;

   generic
      with procedure Put (X : Number);
      with procedure Get (X : out Number);
   procedure Trade;

   procedure Trade is
      task type Producer;
      task body Producer is
      begin
         for K in 1 .. Size loop
            Put (K);
         end loop;
      end Producer;

      task type Consumer;
      task body Consumer is
         X, Sum : Number := 0;
      begin
         for K in 1 .. Size loop
            Get (X);
            Sum := Sum + X;
         end loop;
         Total.Add (Sum);
      end Consumer;

      Producers : array (1 .. 4) of Producer with Unreferenced;
      Consumers : array (1 .. 4) of Consumer with Unreferenced;
   begin
      null;
   end Trade;

   procedure Trade_Through_Object is
      protected Buffer is
         entry Put (X : Number);
         entry Get (X : out Number);
      private
         Items : Ring;
      end Buffer;

      protected body Buffer is
         entry Put (X : Number) when Items.Length < Slots'Length is
         begin
            Push (Items, X);
         end Put;

         entry Get (X : out Number) when Items.Length > 0 is
         begin
            Pop (Items, X);
         end Get;
      end Buffer;

      procedure Run is new Trade (Buffer.Put, Buffer.Get);
   begin
      Run;
   end Trade_Through_Object;

   procedure Trade_Through_Task is
      task Buffer is
         entry Put (X : Number);
         entry Get (X : out Number);
      end Buffer;

      task body Buffer is
         Items : Ring;
      begin
         for K in 1 .. 8 * Size loop
            select
               when Items.Length < Slots'Length =>
                  accept Put (X : Number) do
                     Push (Items, X);
                  end Put;
            or
               when Items.Length > 0 =>
                  accept Get (X : out Number) do
                     Pop (Items, X);
                  end Get;
            end select;
         end loop;
      end Buffer;

      procedure Run is new Trade (Buffer.Put, Buffer.Get);
   begin
      Run;
   end Trade_Through_Task;

   procedure Ask_Server is
      task Server is
         entry Double (X : Number; Y : out Number);
      end Server;

      task body Server is
      begin
         for K in 1 .. Size loop
            accept Double (X : Number; Y : out Number) do
               Y := 2 * X;
            end Double;
         end loop;
      end Server;

      Y, Sum : Number := 0;
   begin
      for K in 1 .. Size loop
         Server.Double (K, Y);
         Sum := Sum + Y;
      end loop;
      Total.Add (Sum);
   end Ask_Server;

begin
   case Workload'Value (Argument (1)) is
      when Monitor_Call        => Count (Clients => 1);
      when Monitor_Contended   => Count (Clients => 8);
      when Buffer_Monitor      => Trade_Through_Object;
      when Buffer_Synchroniser => Trade_Through_Task;
      when Rendezvous          => Ask_Server;
   end case;
   Ada.Long_Long_Integer_Text_IO.Put (Total.Value, Width => 0);
   Ada.Text_IO.New_Line;
end Peer;
