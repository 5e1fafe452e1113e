import { escape } from "@std/html";
import type { Service } from "./mod.ts";

/** A task for the Task Scheduler. It is ASCII and declares no encoding, so it survives any shell's redirection. */
export function windowsTask({ name, description, words: [program, ...args] }: Service): string {
  return `<!-- Save as ${name}.xml, then: schtasks /Create /TN ${name} /XML ${name}.xml -->
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>${xmlText(description)}</Description>
  </RegistrationInfo>
  <Triggers>
    <BootTrigger/>
  </Triggers>
  <Principals>
    <Principal id="System">
      <UserId>S-1-5-18</UserId>
      <RunLevel>HighestAvailable</RunLevel>
    </Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <RestartOnFailure>
      <Interval>PT1M</Interval>
      <Count>255</Count>
    </RestartOnFailure>
  </Settings>
  <Actions Context="System">
    <Exec>
      <Command>${xmlText(quoted(program))}</Command>
      <Arguments>${xmlText(args.map(quoted).join(" "))}</Arguments>
    </Exec>
  </Actions>
</Task>
`;
}

function quoted(word: string): string {
  return /^[^\s"]+$/.test(word) ? word : `"${word.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, "$&$&")}"`;
}

function xmlText(text: string): string {
  return escape(text).replace(/[^ -~]/gu, (character: string) => `&#${character.codePointAt(0)};`);
}
