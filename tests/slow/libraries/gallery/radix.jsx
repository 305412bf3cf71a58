import * as Radix from '@radix-ui/themes';
import '@radix-ui/themes/styles.css';
import { PRODUCTS, showWithReact } from './page.jsx';

const { Dialog, DropdownMenu, Select } = Radix;
const items = (Item) =>
  PRODUCTS.map((name) => (
    <Item key={name} value={name}>
      {name}
    </Item>
  ));

showWithReact(
  ({ children }) => (
    <Radix.Theme appearance="dark" panelBackground="solid">
      <Radix.Flex
        position="sticky"
        top="0"
        p="3"
        gap="3"
        height="56px"
        style={{ zIndex: 1, background: 'var(--accent-5)' }}
      >
        Shop {children}
      </Radix.Flex>
      {PRODUCTS.map((name) => (
        <Radix.Card key={name} m="3">
          <Radix.Flex gap="3" align="center">
            <Radix.Avatar fallback="P" variant="solid" />
            <Radix.TextField.Root defaultValue={name} />
            <Radix.Switch defaultChecked />
            <Radix.Button>Buy</Radix.Button>
          </Radix.Flex>
        </Radix.Card>
      ))}
    </Radix.Theme>
  ),
  {
    dialog: (
      <Dialog.Root open>
        <Dialog.Content maxWidth="300px">
          <Dialog.Title>Empty the basket?</Dialog.Title>
          <Dialog.Description>This cannot be undone.</Dialog.Description>
          <Radix.Button color="red">Empty</Radix.Button>
        </Dialog.Content>
      </Dialog.Root>
    ),
    select: (
      <Select.Root open value="Product 12">
        <Select.Trigger />
        <Select.Content>{items(Select.Item)}</Select.Content>
      </Select.Root>
    ),
    menu: (
      <DropdownMenu.Root open>
        <DropdownMenu.Trigger>
          <Radix.Button>Menu</Radix.Button>
        </DropdownMenu.Trigger>
        <DropdownMenu.Content>{items(DropdownMenu.Item)}</DropdownMenu.Content>
      </DropdownMenu.Root>
    ),
  },
);
